// The kernel for a call with no stack, which takes tensors as they are.
import { commaList, indented, type Allocation, type Code, type Step } from '@ea/core';
import { printCall, printCopies, printOverlap, string, type Memory } from '@ea/plugin-python';
import { subjectOf } from '../ops/operator';
import { isBase } from '../ops/schemas';
import { axesOf, isScalarResult, tuple, type Context, type Tensors } from './tensors';
import { dtype } from './types';

export function wholeTensors(context: Context): Tensors {
  const { operator, locals, globals, name, value } = context;
  const memory: Memory = {
    name,
    overlap: (first, second) => `${globals.use('_overlap')}(${first}, ${second})`,
    offset: (first, second) => `${globals.use('_overlap_offset')}(${first}, ${second})`,
    first: (array, length) => `${array}.view(-1)[:${value(length)}]`,
    copy: (array) => `${array}.clone()`,
  };
  return {
    first: `${locals.run}: ${globals.use('bool')}`,
    opening: false,
    take: (param, arg) => {
      const isArray = param.kind === 'array';
      const helper = !isArray ? '_single' : param.access === 'read' ? '_input' : '_mutable';
      const type = dtype(isArray ? param.element.name : param.type, globals);
      const args = [locals.run, arg.name, type, string(subjectOf(operator, param))];
      const target = helper === '_mutable' ? '' : `${arg.name} = `;
      return commaList(`${target}${globals.use(helper)}(`, args, ')');
    },
    tensor: name,
    overlap: (step) => printOverlap(step, memory),
    copies: (copies) => printCopies(copies, memory),
    allocate: (step) => [
      allocate(context, step),
      step.zeroedIf && [
        `if ${locals.run} and ${context.comparison(step.zeroedIf)}:`,
        indented(`${name(step.array)}.zero_()`),
      ],
    ],
    beforeCall: false,
    call: (step) => call(context, step),
    returned: (type, ran) => {
      const number = `${locals.returned}${type === 'bool' ? ' & 1 == 1' : ''}`;
      const [open, args] = ran
        ? create(context, 'full', type, '()', number)
        : create(context, 'empty', type, '()');
      return `${open}${args.join(', ')})`;
    },
    returnedNumber: locals.returned,
    extent: (array, axes) => `${name(array)}.new_empty(${tuple([...axes, '0'])})`,
    shapeOf: (array) => `${name(array)}.shape`,
  };
}

function allocate(context: Context, step: Allocation): Code {
  const { operator, globals, name } = context;
  const { array, element, shape, shapeOf, zeroed } = step;
  const [factory, target] = [zeroed ? 'zeros' : 'empty', `${name(array)} = `];
  const isScalar = isScalarResult(operator, array);
  if (isScalar || shape || !shapeOf) {
    const axes = axesOf(step, isScalar).map(context.value);
    const size = axes.length === 1 ? axes.join('') : tuple(axes);
    const [open, args] = create(context, factory, element.name, size);
    return commaList(target + open, args, ')');
  }
  // This takes half the time of passing a shape.
  const torch = globals.use('torch');
  const type = `dtype=${dtype(element.name, globals)}`;
  const args = [name(shapeOf), type, `memory_format=${torch}.contiguous_format`];
  return commaList(`${target}${torch}.${factory}_like(`, args, ')');
}

/** The start and the arguments of a call that makes a tensor where the inputs are. */
function create(
  { operator, globals }: Context,
  factory: string,
  type: string,
  ...args: string[]
): [string, string[]] {
  const like = operator.schema.args.find((arg) => isBase(arg.type, 'Tensor'));
  const typed = [...args, `dtype=${dtype(type, globals)}`];
  return like
    ? [`${like.name}.new_${factory}(`, typed]
    : [`${globals.use('torch')}.${factory}(`, [...typed, 'device="cpu"']];
}

function call(context: Context, { args, twin }: Step & { kind: 'call' }): Code {
  const { operator, locals, raw, value, comparison } = context;
  const { plan, form, schema } = operator;
  const texts = args.map(({ kind, name }) => {
    const own = context.name(name);
    if (kind === 'array') return `${own}.data_ptr()`;
    const boxed = isBase(schema.args.find((arg) => arg.name === own)?.type, 'Tensor');
    return boxed ? `${own}.item()` : own;
  });
  const site = { plan, twin, where: form.name, ...raw, args: texts, record: locals.record };
  const result = plan.signature.returns && { local: locals.returned };
  return printCall({ ...site, result, value, comparison }, context.globals);
}
