import { operate, type Operator, type Relation } from '../../model/expression';
import type { Range } from '../../model/types';

export function exactly(value: bigint): Range {
  return { min: value, max: value };
}

export function hull(values: readonly bigint[]): Range {
  return {
    min: values.reduce((a, b) => operate('min', a, b)),
    max: values.reduce((a, b) => operate('max', a, b)),
  };
}

export function intersect(a: Range, b: Range): Range {
  return { min: operate('max', a.min, b.min), max: operate('min', a.max, b.max) };
}

/** A range that holds every result of the operation. A divisor of zero gives no result. */
export function rangeOfOperation(operator: Operator, left: Range, right: Range): Range {
  const ends = [left.min, left.max];
  if (operator === '%') {
    const largest = operate('max', operate('max', -right.min, right.max) - 1n, 0n);
    return intersect(hull([0n, ...ends]), { min: -largest, max: largest });
  }
  // A quotient is furthest from zero where the divisor is nearest to it.
  const rights =
    operator === '/'
      ? [right.min, right.max, 1n, -1n].filter((d) => d !== 0n && right.min <= d && d <= right.max)
      : [right.min, right.max];
  const results = ends.flatMap((end) => rights.map((other) => operate(operator, end, other)));
  return hull(results.length > 0 ? results : [0n]);
}

/** Whether the relation is true for some pair of values from the ranges. */
export function canHold(relation: Relation, left: Range, right: Range): boolean {
  switch (relation) {
    case '<':
      return left.min < right.max;
    case '<=':
      return left.min <= right.max;
    case '>':
      return left.max > right.min;
    case '>=':
      return left.max >= right.min;
    case '==':
      return left.min <= right.max && right.min <= left.max;
    case '!=':
      return left.min !== right.max || left.max !== right.min;
  }
}

/** What is left of `left` once the relation is known to hold. */
export function narrow(relation: Relation, left: Range, right: Range): Range {
  switch (relation) {
    case '<':
      return intersect(left, { min: left.min, max: right.max - 1n });
    case '<=':
      return intersect(left, { min: left.min, max: right.max });
    case '>':
      return intersect(left, { min: right.min + 1n, max: left.max });
    case '>=':
      return intersect(left, { min: right.min, max: left.max });
    case '==':
      return intersect(left, right);
    case '!=':
      return left;
  }
}
