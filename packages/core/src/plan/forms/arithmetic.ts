import {
  I64,
  integer,
  isDivision,
  leaf,
  negate,
  type Binary,
  type Comparison,
} from '../../model/expression';
import type { Condition, Expr, Reference } from '../../model/module';
import { contains } from '../../model/types';
import type { Collapses } from '../rules/collapse';
import { intersect, rangeOfOperation } from './ranges';
import type { StepList } from './step-list';
import type { Operand, Refusal, Value } from '../steps';

/** What an expression is being worked out for. */
export interface Purpose {
  /** Names the locals that it needs. */
  readonly hint: string;
  readonly overflow: Refusal;
  readonly divisionByZero: Refusal;
}

/**
 * Turns the model's checked arithmetic into plain arithmetic. Only an operation that can really
 * fail, given the ranges of its operands, costs a step; `width * height` over `i32` costs none.
 */
export class Arithmetic {
  constructor(
    private readonly list: StepList,
    private readonly collapses: Collapses,
    private readonly purpose: Purpose,
    /** The conditions of the branches that enclose the expression. */
    private readonly guards: readonly Comparison<Operand>[] = [],
  ) {}

  value(expr: Expr): Value {
    switch (expr.kind) {
      case 'integer':
        return expr;
      case 'leaf':
        return this.reference(expr.leaf);
      case 'binary':
        return this.binary({ ...expr, left: this.value(expr.left), right: this.value(expr.right) });
      case 'conditional': {
        const condition = this.comparison(expr.condition);
        const then = this.under(condition).value(expr.then);
        const otherwise = this.under(negate(condition)).value(expr.otherwise);
        return { kind: 'conditional', condition, then, otherwise };
      }
    }
  }

  comparison({ relation, left, right }: Condition): Comparison<Operand> {
    return { relation, left: this.value(left), right: this.value(right) };
  }

  private reference(reference: Reference): Value {
    const { hint, overflow: refusal } = this.purpose;
    const operand = operandOf(reference, this.collapses);
    const value = leaf(operand);
    const range = this.list.range(value);
    if (contains(I64, range)) return this.list.atom(value, hint);
    const name = operand.kind === 'input' ? `${operand.name}_signed` : hint;
    return this.list.local(value, name, intersect(range, I64), (local) => ({
      kind: 'convert',
      local,
      operand,
      refusal,
    }));
  }

  private binary(node: Binary<Operand>): Value {
    const { operator } = node;
    if (isDivision(operator)) return this.division(node);
    const range = rangeOfOperation(
      operator,
      this.list.range(node.left),
      this.list.range(node.right),
    );
    if (operator === 'min' || operator === 'max' || contains(I64, range)) return node;

    const { hint, overflow: refusal } = this.purpose;
    const { left } = node;
    const right = this.guarded(node.right, operator === '*' ? 1n : 0n);
    return this.list.local({ ...node, right }, hint, I64, (local) => ({
      kind: 'checked',
      local,
      operator,
      left,
      right,
      refusal,
    }));
  }

  private division(node: Binary<Operand>): Value {
    const { list, purpose } = this;
    let { left, right } = node;
    const mayOverflow = list.range(left).min === I64.min && contains(list.range(right), -1n);
    if (mayOverflow || contains(list.range(right), 0n)) {
      right = list.atom(this.guarded(right, 1n), 'divisor');
      list.refuseIf([{ relation: '==', left: right, right: integer(0n) }], purpose.divisionByZero);
    }
    if (mayOverflow) {
      // The lowest `i64` over -1 traps, and so does its remainder.
      left = list.atom(left, 'dividend');
      const condition = { relation: '==', left: right, right: integer(-1n) } as const;
      const negated: Value = { kind: 'conditional', condition, then: left, otherwise: integer(0n) };
      list.refuseIf([{ relation: '<', left: negated, right: integer(-I64.max) }], purpose.overflow);
    }
    const natural = list.range(left).min >= 0n && list.range(right).min >= 0n;
    return { ...node, left, right, natural };
  }

  private under(guard: Comparison<Operand>): Arithmetic {
    return new Arithmetic(this.list, this.collapses, this.purpose, [...this.guards, guard]);
  }

  /** Steps run whichever branch is taken, so outside its branch an operand is made harmless. */
  private guarded(value: Value, harmless: bigint): Value {
    return this.guards.reduceRight<Value>(
      (then, condition) => ({ kind: 'conditional', condition, then, otherwise: integer(harmless) }),
      value,
    );
  }
}

/** A collapsed parameter lives on as a local of the same name. */
export function operandOf(reference: Reference, collapses: Collapses): Operand {
  return reference.kind === 'input' && collapses.has(reference.name)
    ? { kind: 'local', name: reference.name }
    : reference;
}
