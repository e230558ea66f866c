import {
  commaList,
  indented,
  printComparison,
  printExpression,
  type Allocation,
  type Code,
  type FormParam,
  type Notation,
  type Operand,
  type Refusal,
  type Result,
  type Step,
  type Value,
} from '@ea/core';
import {
  printBroadcasts,
  printCall,
  printCopies,
  printOverlap,
  pythonType,
  raise,
  string,
  type CallSite,
  type Globals,
  type Memory,
} from '@ea/plugin-python';
import { isView, parametersOf, subjectOf, type KernelOperator } from '../ops/operator';
import { isBase } from '../ops/schemas';
import type { SchemaArgument } from '../schema/model';
import type { Locals } from './locals';
import { symbolicNotation } from './notation';
import { stepsForNumbers } from './tracing';
import { argumentHint, dtype, tensorsHint } from './types';

/** The function that is both an operator's CPU kernel and, told not to run, its fake one. */
export class Kernel {
  private readonly notation: Notation<Operand>;
  private readonly memory: Memory = {
    name: (array) => this.name(array),
    overlap: (first, second) => `${this.globals.use('_overlap')}(${first}, ${second})`,
    offset: (first, second) => `${this.globals.use('_overlap_offset')}(${first}, ${second})`,
    first: (array, length) => `${array}.view(-1)[:${this.value(length)}]`,
    copy: (array) => `${array}.clone()`,
  };

  constructor(
    private readonly operator: KernelOperator,
    private readonly locals: Locals,
    /** How the raw function is reached. */
    private readonly raw: Pick<CallSite, 'ffi' | 'name'>,
    private readonly globals: Globals,
  ) {
    this.notation = symbolicNotation((operand) => this.operand(operand), globals);
  }

  print(name: string): Code {
    const { operator, globals } = this;
    const { steps, results } = operator.form;
    const parameters = parametersOf(operator);
    // The dispatcher leaves out trailing arguments that equal their defaults.
    const params = parameters.map(
      ([param, arg]) =>
        `${arg.name}: ${argumentHint(param, arg, globals)}${arg.default ? ` = ${arg.default}` : ''}`,
    );
    const call = steps.findIndex(({ kind }) => kind === 'call');
    const forNumbers = stepsForNumbers(operator.form);
    const run = `${this.locals.run}: ${globals.use('bool')}`;
    return [
      commaList(`def ${name}(`, [run, ...params], `) -> ${tensorsHint(results.length, globals)}:`),
      indented(
        parameters.map(([param, arg]) => this.convert(param, arg)),
        steps.map((step, index) => {
          const code = this.step(step, index > call);
          if (!forNumbers.has(step)) return code;
          const opens = !steps
            .slice(0, index)
            .slice(-1)
            .some((each) => forNumbers.has(each));
          return [opens && this.ifNumbers(), indented(code)];
        }),
        results.length > 0 && this.returns(true),
      ),
    ];
  }

  private ifNumbers(): Code {
    const names = parametersOf(this.operator).map(([, { name }]) => name);
    const test = `${this.globals.use('_has_symbols')}(`;
    return commaList(`if ${this.locals.run} or not ${test}`, names, '):');
  }

  private name(name: string): string {
    return this.operator.scope.of(name);
  }

  private value(value: Value): string {
    return printExpression(value, this.notation);
  }

  private convert(param: FormParam, { name, type }: SchemaArgument): Code {
    const where = string(subjectOf(this.operator, param));
    const call = (target: string, helper: string, ...args: string[]): Code =>
      commaList(`${target}${this.globals.use(helper)}(`, [...args, where], ')');
    const { run } = this.locals;
    if (param.kind === 'array') {
      const args = [run, name, dtype(param.element.name, this.globals)];
      return param.access === 'read'
        ? call(`${name} = `, '_input', ...args)
        : call('', '_mutable', ...args);
    }
    if (isBase(type, 'Tensor')) {
      return call(`${name} = `, '_single', run, name, dtype(param.type, this.globals));
    }
    if (pythonType(param.type) === 'int')
      return call('', '_check_integer', name, string(param.type));
    return param.type === 'f32' && call('', '_check_f32', name);
  }

  private step(step: Step, ran: boolean): Code {
    // Until the kernel has run, a size may be symbolic.
    const any = (...conditions: string[]): string =>
      conditions
        .map((each) => (ran ? each : `${this.globals.use('_certain')}(${each})`))
        .join(' or ');
    switch (step.kind) {
      case 'define':
        return `${this.name(step.local)} = ${this.value(step.value)}`;
      case 'checked': {
        const { operator, left, right } = step;
        const local = this.name(step.local);
        return [
          `${local} = ${this.value({ kind: 'binary', operator, left, right })}`,
          this.refuse(any(`${local} < -(2**63)`, `${local} >= 2**63`), step.refusal),
        ];
      }
      case 'convert':
        return [
          `${this.name(step.local)} = ${this.operand(step.operand)}`,
          this.refuse(any(`${this.name(step.local)} >= 2**63`), step.refusal),
        ];
      case 'check': {
        const conditions = step.refuseIf.map((each) => printComparison(each, this.notation));
        return this.refuse(any(...conditions), step.refusal);
      }
      case 'disjoint':
        return this.refuse(
          `${this.locals.run} and ${printOverlap(step, this.memory)}`,
          step.refusal,
        );
      case 'allocate': {
        const zero =
          step.zeroedIf &&
          `${this.locals.run} and ${printComparison(step.zeroedIf, this.notation)}`;
        return [
          this.allocate(step),
          zero && [`if ${zero}:`, indented(`${this.name(step.array)}.zero_()`)],
        ];
      }
      case 'call':
        return [
          `if not ${this.locals.run}:`,
          indented(this.returns(false)),
          printBroadcasts(
            this.operator.form,
            this.memory.name,
            (each) => this.operand(each),
            this.globals,
          ),
          printCopies(step.copies, this.memory),
          this.call(step),
        ];
    }
  }

  private allocate({ array, element, length, shape, shapeOf, zeroed }: Allocation): Code {
    const factory = zeroed ? 'zeros' : 'empty';
    const target = `${this.name(array)} = `;
    const isScalar = this.operator.form.results.some(
      (result) => result.kind === 'array' && result.name === array && result.scalar,
    );
    if (isScalar || shape || !shapeOf) {
      const axes = (isScalar ? [] : (shape ?? [length])).map((each) => this.value(each));
      const size = axes.length === 1 ? axes.join('') : `(${axes.join(', ')})`;
      const [open, args] = this.create(factory, element.name, size);
      return commaList(target + open, args, ')');
    }
    // This takes half the time of passing a shape.
    const torch = this.globals.use('torch');
    const type = `dtype=${dtype(element.name, this.globals)}`;
    const args = [this.name(shapeOf), type, `memory_format=${torch}.contiguous_format`];
    return commaList(`${target}${torch}.${factory}_like(`, args, ')');
  }

  private refuse(condition: string, { message }: Refusal): Code {
    const parts = message.map((part) =>
      typeof part === 'string' ? part : { code: this.operand(part) },
    );
    return [`if ${condition}:`, indented(raise(this.globals.use('ValueError'), parts))];
  }

  /** The start and the arguments of a call that makes a tensor where the inputs are. */
  private create(factory: string, type: string, ...args: string[]): [string, string[]] {
    const like = this.operator.schema.args.find((arg) => isBase(arg.type, 'Tensor'));
    const typed = [...args, `dtype=${dtype(type, this.globals)}`];
    return like
      ? [`${like.name}.new_${factory}(`, typed]
      : [`${this.globals.use('torch')}.${factory}(`, [...typed, 'device="cpu"']];
  }

  private call({ args, twin }: Step & { kind: 'call' }): Code {
    const { plan, form, schema } = this.operator;
    const texts = args.map(({ kind, name }) => {
      const own = this.name(name);
      if (kind === 'array') return `${own}.data_ptr()`;
      const boxed = isBase(schema.args.find((arg) => arg.name === own)?.type, 'Tensor');
      return boxed ? `${own}.item()` : own;
    });
    const { returned, record } = this.locals;
    const site: CallSite = {
      ...{ plan, twin, where: form.name, ...this.raw, args: texts, record },
      result: plan.signature.returns && { local: returned },
      value: (value) => this.value(value),
      comparison: (comparison) => printComparison(comparison, this.notation),
    };
    return printCall(site, this.globals);
  }

  private operand(operand: Operand): string {
    switch (operand.kind) {
      case 'input':
      case 'local':
        return this.name(operand.name);
      case 'length': {
        const [array, measure] = [this.name(operand.array), operand.measure];
        if (measure === 'shape') return `${this.globals.use('tuple')}(${array}.shape)`;
        if (measure === 'rank') return `${array}.dim()`;
        return measure === undefined ? `${array}.numel()` : `${array}.size(${measure})`;
      }
      case 'element':
        return `${this.globals.use('_first')}(${this.name(operand.array)})`;
      case 'returned':
        return this.locals.returned;
    }
  }

  private returns(ran: boolean): Code {
    const values = this.operator.form.results.map((result) => this.result(result, ran));
    return (room) => {
      const line = `return ${values.join(', ')}`.trimEnd();
      return line.length <= room || values.length === 1 ? line : commaList('return (', values, ')');
    };
  }

  private result(result: Result, ran: boolean): string {
    if (result.kind === 'returned') {
      const value = `${this.locals.returned}${result.type === 'bool' ? ' & 1 == 1' : ''}`;
      const [open, args] = ran
        ? this.create('full', result.type, '()', value)
        : this.create('empty', result.type, '()');
      return `${open}${args.join(', ')})`;
    }
    const array = this.name(result.name);
    const count =
      result.trimTo &&
      (result.dataDependent && !ran
        ? `${this.globals.use('_unknown_count')}(${array})`
        : this.value(result.trimTo));
    if (isView(result, this.operator.form)) {
      const flat = result.shapeOf ? `*${this.name(result.shapeOf)}.shape` : count;
      const axes = result.shape?.map((each) => this.value(each)) ?? [flat];
      return `${array}.new_empty((${[...axes, '0'].join(', ')}${axes.length > 0 ? '' : ','}))`;
    }
    if (!count) return array;
    // A slice would be a view, which autograd lets nobody write to.
    return `${array}.${ran ? 'resize_' : 'new_empty'}(${count})`;
  }
}
