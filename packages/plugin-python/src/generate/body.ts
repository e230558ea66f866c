import {
  commaList,
  indented,
  parameterSubject,
  type Allocation,
  type CallPlan,
  type Code,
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
import { printCopies, printOverlap, type Memory } from './overlaps';
import { reorderingOf, type Reordering } from './reordering';
import { printSplit } from './split';
import { raise, string } from './syntax';
import { pythonType } from './types';
import { ERRORS, Values } from './values';

const MEASURES = { size: 'size', rank: 'ndim', shape: 'shape' } as const;

/** Prints the statements of one wrapper. */
export class Body {
  private readonly scope: Namer;
  private readonly values: Values;
  private readonly returned: string;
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
  ) {
    ({ scope: this.scope, returned: this.returned } = context.names.form(form));
    this.values = new Values((operand) => this.operand(operand), context.globals);
    this.reordering = reorderingOf(plan, form, context);
  }

  print(): Code {
    const { params, steps, results } = this.form;
    const values = results.map((result) => {
      const value = this.result(result);
      return result.kind === 'array' ? (this.reordering?.undo(value) ?? value) : value;
    });
    return [
      this.reordering?.apply(),
      params.map((param) => this.convert(param)),
      this.convertThreads(),
      steps.map((step) => this.step(step)),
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
      return call(param.access === 'read' ? '_read' : '_write', this.context.dtype(param.element));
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
    const { scope, values } = this;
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
        return this.refuse(printOverlap(step, this.memory), step.refusal);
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
          printCopies(step.copies, this.memory),
          this.call(step),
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
    const shape = step.shape ? this.axes(step.shape) : flat;
    const make = `${this.use('np')}.${zeroed ? 'zeros' : 'empty'}`;
    const name = this.scope.of(array);
    return [
      commaList(`${name} = ${make}(`, [shape, this.context.dtype(element)], ')'),
      zeroedIf && [`if ${this.values.comparison(zeroedIf)}:`, indented(`${name}.fill(0)`)],
    ];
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
      kind === 'array' ? `${this.use('_address')}(${this.scope.of(name)})` : this.scope.of(name),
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
      case 'length': {
        const { array, measure = 'size' } = operand;
        const member = typeof measure === 'number' ? `shape[${measure}]` : MEASURES[measure];
        return `${this.scope.of(array)}.${member}`;
      }
      case 'element': {
        const fields = operand.fields.map((field) => `[${string(field)}]`).join('');
        return `${this.use('int')}(${this.scope.of(operand.array)}.flat[0]${fields})`;
      }
      case 'returned':
        return this.returned;
    }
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
