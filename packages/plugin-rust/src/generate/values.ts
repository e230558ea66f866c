import {
  fieldsOf,
  localsOf,
  printComparison,
  printExpression,
  rangeOf,
  type Comparison,
  type ElementType,
  type Form,
  type Namer,
  type Notation,
  type Operand,
  type Refusal,
  type Value,
} from '@ea/core';
import { namerOf } from './names';
import { stringLiteral } from './syntax';
import type { Context } from './types';

/** The names of one wrapper, and how it spells its integers. */
export class Values {
  readonly scope: Namer;
  /** The local that holds what the C function returns. */
  readonly returned: string;
  private readonly elements = new Map<string, ElementType>();
  private readonly notation: Notation<Operand> = {
    leaf: (operand) => this.asI64(operand),
    integer,
    operator: ({ operator }) =>
      operator === 'min' || operator === 'max' ? { call: `i64::${operator}` } : undefined,
    conditional,
  };

  constructor(
    form: Form,
    private readonly context: Context,
  ) {
    this.scope = namerOf(form.params);
    for (const local of localsOf(form.steps)) this.scope.of(local);
    this.returned = this.scope.fresh('returned');
    for (const param of form.params) {
      if (param.kind === 'array') this.elements.set(param.name, param.element);
    }
    for (const step of form.steps) {
      if (step.kind === 'allocate') this.elements.set(step.array, step.element);
    }
  }

  value(value: Value): string {
    return printExpression(value, this.notation);
  }

  comparison(comparison: Comparison<Operand>): string {
    return printComparison(comparison, this.notation);
  }

  /** A value that has been checked not to be negative. */
  asUsize(value: Value): string {
    if (value.kind === 'integer') return String(value.value < 0n ? 0n : value.value);
    if (value.kind !== 'leaf') return `(${this.value(value)}) as usize`;
    const text = this.operand(value.leaf);
    return value.leaf.kind === 'length' ? text : `${text} as usize`;
  }

  /** In its own type. */
  operand(operand: Operand): string {
    switch (operand.kind) {
      case 'input':
      case 'local':
        return this.scope.of(operand.name);
      case 'returned':
        return this.returned;
      case 'length':
        return `${this.scope.of(operand.array)}.len()`;
      case 'element': {
        const fields = this.path(this.elements.get(operand.array), operand.fields);
        return [`${this.scope.of(operand.array)}[0]`, ...fields].join('.');
      }
    }
  }

  /** The arguments of `format_args!`. */
  message({ message }: Refusal): string[] {
    const args: string[] = [];
    const parts = message.map((part) => {
      if (typeof part === 'string') return part.replace(/[{}]/g, '$&$&');
      const text = this.operand(part);
      if (/^\w+$/.test(text)) return `{${text}}`;
      args.push(text);
      return '{}';
    });
    return [stringLiteral(parts.join('')), ...args];
  }

  private asI64(operand: Operand): string {
    if (operand.kind === 'length') {
      return `${this.context.helper('len')}(${this.scope.of(operand.array)})`;
    }
    const text = this.operand(operand);
    if (operand.kind === 'local' || operand.type === 'i64') return text;
    return operand.type === 'u64' ? `${text}.cast_signed()` : `i64::from(${text})`;
  }

  private path(element: ElementType | undefined, [name, ...rest]: readonly string[]): string[] {
    if (!element || name === undefined) return [];
    const { plan, names } = this.context;
    const field = fieldsOf(element, plan).find((each) => each.name === name);
    return [names.field(element.name, name), ...this.path(field?.type, rest)];
  }
}

/** Rust takes a literal for an `i32` where nothing says otherwise. */
function integer(value: bigint): string {
  const { min, max } = rangeOf('i32');
  const digits = String(value);
  const grouped = digits.length > 5 ? digits.replace(/\B(?=(\d{3})+$)/g, '_') : digits;
  return value < min || value > max ? `${grouped}_i64` : grouped;
}

function conditional(condition: string, then: string, otherwise: string): string {
  const [first, second] = [withoutParentheses(then), withoutParentheses(otherwise)];
  // If both branches are literals, nothing else gives the result its type.
  const suffix = [first, second].every((text) => /^-?[\d_]+$/.test(text)) ? '_i64' : '';
  const rest = second.startsWith('if ') ? second : `{ ${second} }`;
  return `if ${condition} { ${first}${suffix} } else ${rest}`;
}

/** rustc warns of parentheses around the whole of a block. */
function withoutParentheses(text: string): string {
  if (!text.startsWith('(')) return text;
  let depth = 0;
  for (const { 0: mark, index } of text.matchAll(/[()]/g)) {
    depth += mark === '(' ? 1 : -1;
    if (depth === 0) return index === text.length - 1 ? text.slice(1, -1) : text;
  }
  return text;
}
