import {
  commaList,
  indented,
  parameterSubject,
  type Allocation,
  type CallPlan,
  type Code,
  type Comparison,
  type Form,
  type FormParam,
  type Namer,
  type Operand,
  type Refusal,
  type Result,
  type Step,
  type Value,
} from '@ea/core';
import { printBroadcasts } from './broadcasts';
import { printCall } from './call';
import type { Context } from './context';
import { Layouts } from './layouts';
import { printCopies, printOverlap, type Memory } from './overlaps';
import { reorderingOf, type Reordering } from './reordering';
import { printSplit } from './split';
import { printEachRow } from './stacks';
import { raise, string } from './syntax';
import { pythonType } from './types';
import { ERRORS, Values } from './values';

/** Prints the statements of one wrapper. */
export class Body {
  private readonly scope: Namer;
  private readonly values: Values;
  private readonly returned: string;
  private readonly layouts: Layouts;
  private readonly reordering?: Reordering;
  private readonly memory: Memory = {
    name: (array) => this.scope.of(array),
    overlap: (first, second) => `${this.use('_overlaps')}(${first}, ${second})`,
    offset: (first, second) => `${this.use('_overlaps_offset')}(${first}, ${second})`,
    first: (array, length) => `${array}.ravel()[:${this.values.value(length)}]`,
    copy: (array) => `${array}.copy()`,
  };

  constructor(
    private readonly plan: CallPlan,
    private readonly form: Form,
    private readonly context: Context,
    /** Whether it prints the end of a call that has a stack. */
    private readonly isStacked = false,
  ) {
    ({ scope: this.scope, returned: this.returned } = context.names.form(form));
    this.values = new Values((operand) => this.operand(operand), context.globals);
    this.layouts = new Layouts(form, context, (value) => this.values.value(value), isStacked);
    this.reordering = reorderingOf(plan, form, context);
  }

  print(): Code {
    const { plan, form, context, layouts } = this;
    const { params, steps } = form;
    const convert = (isLate: boolean): Code =>
      params.map((param) => layouts.followsStack(param.name) === isLate && this.convert(param));
    // The checks are the same with a stack and without. What touches memory is not.
    const fork = steps.findIndex(({ kind }) => ['disjoint', 'allocate', 'call'].includes(kind));
    const ranks = form.stack ? steps.findIndex((step) => !isRankCheck(step)) : 0;
    return [
      this.reordering?.apply(),
      convert(false),
      this.convertThreads(),
      form.stack && [
        layouts.findStack(steps.slice(0, ranks).map((step) => this.step(step))),
        convert(true),
        layouts.checkWritten(),
      ],
      steps.slice(ranks, fork).map((step) => this.step(step)),
      form.stack && [
        `if ${context.names.form(form).stack}:`,
        indented(new Body(plan, form, context, true).finish(fork)),
      ],
      this.finish(fork),
    ];
  }

  /** The steps from that one on, and the return. */
  private finish(first: number): Code {
    const { steps, results } = this.form;
    const values = results.map((result) => {
      const value = this.isStacked ? this.rows(result) : this.result(result);
      return result.kind === 'array' ? (this.reordering?.undo(value) ?? value) : value;
    });
    return [
      steps.slice(first).map((step) => this.step(step)),
      values.length === 0 && this.isStacked && 'return',
      values.length > 0 &&
        ((room) => {
          const line = `return ${values.join(', ')}`;
          return line.length <= room || values.length === 1
            ? line
            : commaList('return (', values, ')');
        }),
    ];
  }

  private use(name: string): string {
    return this.context.globals.use(name);
  }

  private convert(param: FormParam): Code {
    const name = this.scope.of(param.name);
    const where = string(parameterSubject(this.form.name, param.name));
    const call = (helper: string, ...args: string[]): Code =>
      commaList(`${name} = ${this.use(helper)}(`, [name, ...args, where], ')');
    if (param.kind === 'array') {
      const [helper, ...args] = this.layouts.conversion(param);
      return call(helper, this.context.dtype(param.element), ...args);
    }
    if (param.type === 'bool') return call('_boolean');
    return call(pythonType(param.type) === 'int' ? '_integer' : '_real', string(param.type));
  }

  private convertThreads(): Code {
    const threads = this.context.names.form(this.form).split?.threads;
    const where = string(parameterSubject(this.form.name, threads ?? ''));
    return threads && commaList(`${threads} = ${this.use('_threads')}(`, [threads, where], ')');
  }

  private step(step: Step): Code {
    const { scope, values, layouts } = this;
    switch (step.kind) {
      case 'define':
        return `${scope.of(step.local)} = ${values.value(step.value)}`;
      case 'checked': {
        const local = scope.of(step.local);
        const { operator, left, right } = step;
        return [
          `${local} = ${values.value({ kind: 'binary', operator, left, right })}`,
          this.refuse(`not -(2**63) <= ${local} < 2**63`, step.refusal),
        ];
      }
      case 'convert': {
        const local = scope.of(step.local);
        return [
          `${local} = ${this.operand(step.operand)}`,
          this.refuse(`${local} >= 2**63`, step.refusal),
        ];
      }
      case 'check':
        return this.refuse(
          step.refuseIf.map((each) => values.comparison(each)).join(' or '),
          step.refusal,
        );
      case 'disjoint':
        return this.refuse(
          layouts.hasGaps ? layouts.overlap(step) : printOverlap(step, this.memory),
          step.refusal,
        );
      case 'allocate':
        return this.allocate(step);
      case 'call':
        return [
          printBroadcasts(
            this.form,
            this.memory.name,
            (each) => this.operand(each),
            this.context.globals,
          ),
          layouts.hasGaps ? layouts.copies(step.copies) : printCopies(step.copies, this.memory),
          layouts.withStandIns(
            this.isStacked
              ? printEachRow(this.plan, this.form, step, { values, layouts }, this.context)
              : this.call(step),
          ),
        ];
    }
  }

  private refuse(condition: string, { kind, message }: Refusal): Code {
    const parts = message.map((part) =>
      typeof part === 'string' ? part : { code: this.operand(part).replaceAll('"', "'") },
    );
    return [`if ${condition}:`, indented(raise(this.use(ERRORS[kind]), parts))];
  }

  private allocate(step: Allocation): Code {
    const { array, element, length, shapeOf, zeroed, zeroedIf } = step;
    const flat = shapeOf ? `${this.scope.of(shapeOf)}.shape` : this.values.value(length);
    const own = step.shape ? this.axes(step.shape) : flat;
    const { stack } = this.context.names.form(this.form);
    const row = step.scratch ? [] : this.rowAxes(step, length);
    const shape = !this.isStacked ? own : row.length > 0 ? `(*${stack}, ${row.join(', ')})` : stack;
    const make = `${this.use('np')}.${zeroed ? 'zeros' : 'empty'}`;
    const name = this.scope.of(array);
    return [
      commaList(`${name} = ${make}(`, [shape, this.context.dtype(element)], ')'),
      zeroedIf && [`if ${this.values.comparison(zeroedIf)}:`, indented(`${name}.fill(0)`)],
    ];
  }

  private rowAxes(
    { shape, shapeOf }: Pick<Allocation, 'shape' | 'shapeOf'>,
    length: Value,
  ): string[] {
    if (shapeOf) return [`*${this.layouts.rowShape(shapeOf)}`];
    return (shape ?? [length]).map((axis) => this.values.value(axis));
  }

  private axes(shape: readonly Value[]): string {
    const axes = shape.map((axis) => this.values.value(axis)).join(', ');
    return shape.length === 1 ? axes : `(${axes})`;
  }

  private call({ args, twin }: Step & { kind: 'call' }): Code {
    const { plan, form, values } = this;
    const { names, globals, ffi } = this.context;
    const { returns } = plan.signature;
    const type = returns?.kind === 'primitive' ? returns.name : undefined;
    const hint = type && this.use(type === 'bool' ? 'int' : pythonType(type));
    const { split, record, ...own } = names.form(form);
    const site = { plan, twin, where: form.name, ffi, name: names.export(plan.name), record };
    if (split && plan.parallel) {
      const result = type && { target: `${this.returned}: ${hint ?? ''} = `, type };
      return printSplit(
        plan.parallel,
        { ...site, args, result },
        { ...own, split },
        values,
        globals,
      );
    }
    const texts = args.map(({ kind, name }) =>
      kind === 'array'
        ? `${this.use('_address')}(${this.layouts.passed(name)})`
        : this.scope.of(name),
    );
    return printCall(
      {
        ...site,
        args: texts,
        result: type && { local: this.returned, hint },
        value: (value) => values.value(value),
        comparison: (comparison) => values.comparison(comparison),
      },
      globals,
    );
  }

  private operand(operand: Operand): string {
    switch (operand.kind) {
      case 'input':
      case 'local':
        return this.scope.of(operand.name);
      case 'length':
        return this.layouts.measure(operand);
      case 'element': {
        const fields = operand.fields.map((field) => `[${string(field)}]`).join('');
        return `${this.use('int')}(${this.scope.of(operand.array)}.flat[0]${fields})`;
      }
      case 'returned':
        return this.returned;
    }
  }

  /** A result of a call that has a stack. */
  private rows(result: Result): string {
    const { stack, returns } = this.context.names.form(this.form);
    if (result.kind === 'returned') return returns;
    const array = this.scope.of(result.name);
    if (!result.trimTo) return array;
    const args = [array, stack, ...this.rowAxes(result, result.trimTo)];
    return `${this.use('_row_starts')}(${args.join(', ')})`;
  }

  private result(result: Result): string {
    if (result.kind === 'returned') {
      return result.type === 'bool' ? `${this.returned} & 1 == 1` : this.returned;
    }
    const array = this.scope.of(result.name);
    if (result.scalar) {
      const { element } = result;
      const type = element.kind === 'primitive' && this.use(pythonType(element.name));
      return type ? `${type}(${array}[0])` : `${this.use('_first')}(${array})`;
    }
    if (!result.trimTo) return array;
    if (result.shapeOf) return `${this.use('_shaped')}(${array}, ${this.scope.of(result.shapeOf)})`;
    const callers = this.form.params.some(({ name }) => name === result.name);
    const start = `${array}${callers ? '.ravel()' : ''}[:${this.values.value(result.trimTo)}]`;
    return result.shape && result.shape.length !== 1
      ? `${start}.reshape(${this.axes(result.shape)})`
      : start;
  }
}

function isRankCheck(step: Step): boolean {
  const isRank = ({ left }: Comparison<Operand>): boolean =>
    left.kind === 'leaf' && left.leaf.kind === 'length' && left.leaf.measure === 'rank';
  return step.kind === 'check' && step.refuseIf.every(isRank);
}
