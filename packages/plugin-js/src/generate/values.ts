import {
  elementSize,
  fieldPath,
  localsOf,
  printComparison,
  printExpression,
  type CallPlan,
  type Comparison,
  type ElementType,
  type Form,
  type Notation,
  type Operand,
  type Refusal,
  type ScalarType,
  type Value,
} from '@ea/core';
import { elementOf, type Context } from './context';
import { Scope } from './names';
import { template } from './syntax';

const OPERATIONS = {
  '+': 'add',
  '-': 'sub',
  '*': 'mul',
  '/': 'div',
  '%': 'rem',
  min: 'min',
  max: 'max',
} as const;

export const RETURNED = '$returned';

export function isBig(type: ScalarType): boolean {
  return type === 'i64' || type === 'u64';
}

export function paramScope({ params, steps }: Form): Scope {
  const scope = new Scope(params.map(({ name }) => name));
  for (const local of localsOf(steps)) scope.of(local);
  return scope;
}

/** The expressions of one wrapper. An integer is a number, or a bigint where that would be rounded. */
export class Values {
  readonly scope: Scope;
  private readonly elements = new Map<string, ElementType>();
  private readonly notation: Notation<Operand>;

  constructor(
    private readonly exported: CallPlan,
    private readonly form: Form,
    private readonly context: Context,
  ) {
    this.scope = paramScope(form);
    for (const each of form.params) {
      if (each.kind === 'array') this.elements.set(each.name, each.element);
    }
    for (const each of form.steps) {
      if (each.kind === 'allocate') this.elements.set(each.array, each.element);
    }
    this.notation = {
      leaf: (operand) => this.operand(operand),
      integer: (value) => `${String(value)}${Number.isSafeInteger(Number(value)) ? '' : 'n'}`,
      operator: ({ operator }) => ({ call: context.helper(OPERATIONS[operator]) }),
    };
  }

  value(value: Value): string {
    return printExpression(value, this.notation);
  }

  comparison(comparison: Comparison<Operand>): string {
    return printComparison(comparison, this.notation).replace(/ ([=!])= /g, ' $1== ');
  }

  anyOf(comparisons: readonly Comparison<Operand>[]): string {
    return comparisons.map((each) => this.comparison(each)).join(' || ');
  }

  message({ message }: Refusal): string {
    return template(
      message.map((part) => (typeof part === 'string' ? part : { code: this.operand(part) })),
    );
  }

  /** The typed array that stands for an array of the plan. */
  array(name: string): string {
    const isParam = this.form.params.some((each) => each.name === name);
    return this.scope.of(name) + (isParam && this.isOfStructs(name) ? '$bytes' : '');
  }

  element(array: string): string {
    return elementOf(this.typeOf(array), this.context);
  }

  isOfStructs(array: string): boolean {
    return this.typeOf(array).kind === 'struct';
  }

  /** The size in bytes of so many of an array's elements. */
  bytes(array: string, length: Value): string {
    const size = elementSize(this.typeOf(array), this.context.plan);
    const value = this.value(length);
    return size === 1 ? value : `${this.context.helper('mul')}(${value}, ${size})`;
  }

  operand(operand: Operand): string {
    const { helper } = this.context;
    if (operand.kind === 'local') return this.scope.of(operand.name);
    if (operand.kind === 'length') {
      const { array } = operand;
      return this.isOfStructs(array)
        ? `${helper('countOf')}(${this.array(array)}, ${this.element(array)})`
        : `${helper('lengthOf')}(${this.array(array)})`;
    }
    const text = this.reference(operand);
    return isBig(operand.type) ? `${helper('exact')}(${text})` : text;
  }

  private reference(operand: Exclude<Operand, { kind: 'local' | 'length' }>): string {
    if (operand.kind === 'returned') return RETURNED;
    if (operand.kind === 'input') return this.scope.of(operand.name);
    const { helper, plan } = this.context;
    const array = this.array(operand.array);
    if (operand.fields.length === 0) return `(${array}[0] ?? 0)`;
    const offset = fieldPath(operand, this.exported.signature, plan).reduce(
      (sum, { owner, field }) =>
        sum + (owner.fields.find(({ name }) => name === field)?.offset ?? 0),
      0,
    );
    return `${helper('fieldOf')}(${array}, ${offset}, ${helper(operand.type.toUpperCase())})`;
  }

  private typeOf(array: string): ElementType {
    const element = this.elements.get(array);
    if (!element) throw new Error(`${this.form.name} has no array ${array}`);
    return element;
  }
}
