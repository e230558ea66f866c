// The kernel that takes a stack, lines that lie apart, or a call that is split among threads.
import {
  chunksOf,
  commaList,
  indented,
  RECORD,
  type Allocation,
  type ArrayPair,
  type Code,
  type Step,
} from '@ea/core';
import { string } from '@ea/plugin-python';
import { subjectOf } from '../ops/operator';
import { axesOf, isScalarResult, tuple, type Context, type Tensors } from './tensors';
import { dtype } from './types';

export function tensorsByRows(context: Context): Tensors {
  const { operator, locals, globals, name, value } = context;
  const { stack, run, returned } = locals;
  const { returns } = operator.plan.signature;
  const overlap = ({ arrays, lengths, unlessSame }: ArrayPair): string => {
    const args = [
      ...arrays.map(name),
      ...(unlessSame ? ['unless_same=True'] : []),
      ...(lengths ? [`lengths=${tuple(lengths.map(value))}`] : []),
    ];
    return `${globals.use('_rows_overlap')}(${args.join(', ')})`;
  };
  return {
    first: `${stack}: ${globals.use('_Stack')}`,
    opening: `${run} = ${stack}.run`,
    hint: globals.use('Any'),
    take: (param, arg, index) => {
      const isArray = param.kind === 'array';
      const method = !isArray ? 'single' : param.access === 'read' ? 'input' : 'written';
      const type = dtype(isArray ? param.element.name : param.type, globals);
      const args = [String(index), arg.name, type, string(subjectOf(operator, param))];
      return commaList(`${arg.name} = ${stack}.${method}(`, args, ')');
    },
    tensor: (array) => `${name(array)}.tensor`,
    overlap,
    copies: (copies) =>
      copies.map(({ array, buffers }) => {
        const tests = buffers.map((each) => overlap({ ...each, arrays: [array, each.name] }));
        return [`if ${tests.join(' or ')}:`, indented(`${name(array)}.copy()`)];
      }),
    allocate: (step) => allocate(context, step),
    beforeCall:
      returns?.kind === 'primitive' &&
      `${returned} = ${stack}.empty((), ${dtype(returns.name, globals)})`,
    call: (step) => call(context, step),
    returned: () => `${returned}.tensor`,
    get returnedNumber() {
      return `${globals.use('_first')}(${returned}.tensor)`;
    },
    extent: (array, axes) => `${stack}.extent(${name(array)}, ${tuple(axes)})`,
    shapeOf: (array) => `${name(array)}.row`,
  };
}

function allocate(context: Context, step: Allocation): Code {
  const { operator, locals, globals, name } = context;
  const { array, element, shape, shapeOf, zeroed, zeroedIf } = step;
  const isScalar = isScalarResult(operator, array);
  const row =
    shapeOf && !shape && !isScalar
      ? `${name(shapeOf)}.row`
      : tuple(axesOf(step, isScalar).map(context.value));
  const zeros = zeroed ? 'True' : zeroedIf && `${locals.run} and ${context.comparison(zeroedIf)}`;
  const args = [row, dtype(element.name, globals), ...(zeros ? [`zeroed=${zeros}`] : [])];
  return commaList(`${name(array)} = ${locals.stack}.empty(`, args, ')');
}

function call(context: Context, { args, twin }: Step & { kind: 'call' }): Code {
  const { operator, locals, globals, raw, name, value } = context;
  const { plan, form } = operator;
  const { stack, record, row } = locals;
  const chunks = chunksOf(plan, form);
  const split = chunks && [
    name(chunks.length),
    `[${chunks.multiples.map(value).join(', ')}]`,
    value(chunks.least),
    String(args.findIndex((each) => each.name === chunks.length)),
    chunks.reduction ? string(chunks.reduction) : 'None',
  ];
  const eachRow = (target: string, namespace: string, ...more: string[]): Code =>
    commaList(
      `${target}${globals.use('_each_row')}(`,
      [
        ...[
          stack,
          `${namespace}.${raw.name}`,
          `[${args.map((each) => name(each.name)).join(', ')}]`,
        ],
        ...(plan.signature.returns ? [locals.returned] : []),
        ...more,
        ...(split ? [`split=${tuple(split)}`] : []),
      ],
      ')',
    );
  const lines = form.strided?.map(
    (each) =>
      `${name(each.name)}.space_lines(${name(each.stride)}${each.padded ? ', padded=True' : ''})`,
  );
  if (!twin) return [lines, eachRow('', raw.ffi)];

  const arrays = `[${plan.twin?.arrays.map(string).join(', ') ?? ''}]`;
  const where = `${string(form.name)} + ${row}`;
  const guarded = [
    commaList(`${record} = ${globals.use('_record')}(`, twin.lengths.map(value), ')'),
    eachRow(`${row} = `, globals.use('_twins'), `record=${record}`),
    `if ${record}[${RECORD.fault}]:`,
    indented(commaList(`${globals.use('_raise_fault')}(`, [where, arrays, record], ')')),
  ];
  if (!twin.when) return [lines, guarded];
  const condition = twin.when.map(context.comparison).join(' or ');
  return [lines, `if ${condition}:`, indented(guarded), 'else:', indented(eachRow('', raw.ffi))];
}
