import {
  I64,
  integer,
  isDivision,
  leaf,
  type Binary,
  type Comparison,
} from '../../model/expression';
import { formatReference, type Condition, type Expr } from '../../model/module';
import { contains, type Range } from '../../model/types';
import type { Collapses } from '../rules/collapse';
import type { Operand, Value } from '../steps';
import { operandOf } from './arithmetic';
import { rangeOfOperation } from './ranges';
import { compare, type StepList } from './step-list';

/** Two numbers up to this have a sum that fits. */
const ROOM = 2n ** 62n - 1n;
const ROOT = 2n ** 31n;

/**
 * Works out what only a proof asks for. Unlike `Arithmetic`, it refuses
 * no call: an operand that is too large, or a divisor of zero, is replaced, and leaves a doubt.
 */
export class Estimate {
  /** If any of these holds, the values mean nothing, and the proof does not cover the call. */
  readonly doubts: Comparison<Operand>[] = [];

  constructor(
    private readonly list: StepList,
    private readonly collapses: Collapses,
    /** Values to try for parameters that have none yet. */
    private readonly trial: ReadonlyMap<string, Value> = new Map(),
  ) {}

  value(expr: Expr): Value {
    switch (expr.kind) {
      case 'integer':
        return expr;
      case 'leaf': {
        const value =
          this.trial.get(formatReference(expr.leaf)) ?? leaf(operandOf(expr.leaf, this.collapses));
        return contains(I64, this.list.range(value)) ? value : this.clamped(value, ROOM, 0n);
      }
      case 'binary':
        return this.binary({ ...expr, left: this.value(expr.left), right: this.value(expr.right) });
      case 'conditional': {
        const [then, otherwise] = [this.value(expr.then), this.value(expr.otherwise)];
        return { kind: 'conditional', condition: this.comparison(expr.condition), then, otherwise };
      }
    }
  }

  comparison({ relation, left, right }: Condition): Comparison<Operand> {
    return { relation, left: this.value(left), right: this.value(right) };
  }

  private binary(node: Binary<Operand>): Value {
    const { operator, left, right } = node;
    if (isDivision(operator)) return this.division(node);
    const [a, b] = [this.list.range(left), this.list.range(right)];
    if (contains(I64, rangeOfOperation(operator, a, b))) return node;
    const roomBeside = (other: Range): bigint => {
      if (operator !== '*') return ROOM;
      return magnitudeOf(other) > ROOT ? ROOT : I64.max / magnitudeOf(other);
    };
    return {
      ...node,
      left: this.clamped(left, roomBeside(b)),
      right: this.clamped(right, roomBeside(a)),
    };
  }

  private division(node: Binary<Operand>): Value {
    const { list } = this;
    let { left, right } = node;
    if (contains(list.range(right), -1n)) left = this.clamped(left, ROOM);
    if (contains(list.range(right), 0n)) {
      const otherwise = list.atom(right, 'divisor');
      const condition = compare(otherwise, '==', 0n);
      this.doubts.push(condition);
      right = list.atom(
        { kind: 'conditional', condition, then: integer(1n), otherwise },
        'divisor',
      );
    }
    const natural = list.range(left).min >= 0n && list.range(right).min >= 0n;
    return { ...node, left, right, natural };
  }

  /** A `u64` beyond `i64` is negative in some languages, so it is given a `floor` in any case. */
  private clamped(given: Value, most: bigint, floor?: bigint): Value {
    const { list } = this;
    const { min, max } = list.range(given);
    if (min >= -most && max <= most) return given;
    const original = list.atom(given, 'term');
    const bound = (operator: 'min' | 'max', left: Value, right: bigint): Value =>
      list.atom({ kind: 'binary', operator, left, right: integer(right) }, 'clamped');
    let value = max > most ? bound('min', original, most) : original;
    if (floor !== undefined || min < -most) value = bound('max', value, floor ?? -most);
    this.doubts.push(compare(value, '!=', original));
    return value;
  }
}

function magnitudeOf({ min, max }: Range): bigint {
  return -min > max ? -min : max;
}
