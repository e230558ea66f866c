import { negate as negateComparison, integer, type Relation } from '../../model/expression';
import { LIMITS } from '../../model/limits';
import { byteSize, integerTypeOf, rangeOf, type IntegerType, type Range } from '../../model/types';
import { floor, quotient, wrapped } from '../algebra/atoms';
import { claimsOf } from '../algebra/claims';
import { assume } from '../algebra/facts';
import { add, multiply, subtract, valueOf, type Polynomial } from '../algebra/polynomial';
import { extreme, proves } from '../algebra/prove';
import type { Term, TermOf } from '../../body/syntax';
import { integerType, isData, signedOf, type IntegerValue, type Value } from './values';
import { primitive } from '../../body/vectors';
import { mayTrap } from '../../body/operations';
import { isDecided } from './certainty';
import { anyValue, hazard, judge, type State, type Walk } from './walk';
import { fits, isDivisor } from './wrapping';

export const MAY_TRAP = 'a divisor may be 0, or -1';

const RING = new Map([
  ['+', add],
  ['-', subtract],
  ['*', multiply],
]);

/** The operand as the machine reads it within `range`, which must be as wide as its type. */
export function observe(
  walk: Walk,
  state: State,
  site: Term,
  value: Polynomial,
  range: Range,
): Polynomial {
  return fits(walk, state, site, value, range) ? value : wrapped(value, range);
}

/** An arithmetic operator or a comparison, on two integers. */
export function combine(
  walk: Walk,
  state: State,
  term: TermOf<'binary'>,
  left: IntegerValue,
  right: IntegerValue,
): Value {
  const { type } = integerType(right).startsWith('u') ? right : left;
  const data = isData(left) || isData(right);
  const result = (value: Polynomial | undefined): Value =>
    value && value.key.length <= LIMITS.valueLength
      ? { kind: 'integer', type, value }
      : anyValue(walk, type, data);

  const ring = RING.get(term.operator);
  if (ring) return result(ring(left.value, right.value));

  const own = integerTypeOf(type) ?? 'i32';
  const read = (site: Term, value: Polynomial): Polynomial | undefined => {
    if (isSignCertain(own, term)) return observe(walk, state, site, value, rangeOf(own));
    return fits(walk, state, site, value, eitherSign(own)) ? value : undefined;
  };
  const [a, b] = [read(term.left, left.value), read(term.right, right.value)];
  if (term.operator === '/' || term.operator === '%') {
    const positive = b && (a ? isDivisor(walk, state, term.right, b) : isPositive(state, b));
    if (mayTrap(term) && positive) judge(walk, { kind: 'divides', site: term });
    else if (mayTrap(term)) hazard(walk, state, term, MAY_TRAP);
    if (!a || !b || !positive) return result(undefined);
    const whole = divide(state, a, b, rangeOf(own));
    return result(term.operator === '/' ? whole : subtract(a, multiply(b, whole)));
  }

  const relation = term.operator as Relation;
  const converse = negateComparison({ relation, left: integer(0n), right: integer(0n) }).relation;
  const whenTrue = a && b ? claimsOf(a, relation, b) : [];
  const whenFalse = a && b ? claimsOf(a, converse, b) : [];
  const decided = !!a && !!b && isDecided(walk, subtract(a, b), ['==', '!='].includes(relation));
  return {
    kind: 'truth',
    whenTrue,
    whenFalse,
    data,
    exact: { whenTrue: decided, whenFalse: decided },
  };
}

function isPositive({ facts }: State, value: Polynomial): boolean {
  return proves(facts, subtract(value, 1n));
}

/** The intrinsics `min` and `max`, which compare as signed. */
export function choose(
  walk: Walk,
  state: State,
  kind: 'min' | 'max',
  operands: readonly (readonly [Term, IntegerValue])[],
): Value {
  const [first, second] = operands.map(([site, operand]) =>
    observe(walk, state, site, operand.value, rangeOf(signedOf(integerType(operand)))),
  );
  const type = operands[0]?.[1].type;
  const value = first && second && extreme(state.facts, kind, first, second);
  if (!type || !value || value.key.length > LIMITS.valueLength) return anyValue(walk, type);
  return { kind: 'integer', type, value };
}

/** `to_i32` and `to_i64` of an integer. */
export function convert(
  walk: Walk,
  state: State,
  site: Term,
  operand: IntegerValue,
  to: IntegerType,
): Value {
  const from = integerType(operand);
  const result = (value: Polynomial): Value => ({ kind: 'integer', type: primitive(to), value });
  if (byteSize(to) <= byteSize(from)) return result(operand.value);
  if (from === signedOf(from) || site.kind === 'variable') {
    return result(observe(walk, state, site, operand.value, rangeOf(from)));
  }
  // Compiler 1.10 extends the sign of any unsigned operand but a plain variable.
  if (fits(walk, state, site, operand.value, eitherSign(from))) return result(operand.value);
  return result(
    wrapped(operand.value, { min: rangeOf(signedOf(from)).min, max: rangeOf(from).max }),
  );
}

/** Compiler 1.10 only takes an operation for unsigned if a variable of up to 32 bits says so. */
function isSignCertain(type: IntegerType, term: Term): boolean {
  return type === signedOf(type) || (type !== 'u64' && integerTypeOf(term.leads) === type);
}

/** The values that read the same whether they are taken for signed or not. */
function eitherSign(type: IntegerType): Range {
  return { min: 0n, max: rangeOf(signedOf(type)).max };
}

/** The quotient by a positive divisor. */
function divide(state: State, dividend: Polynomial, divisor: Polynomial, range: Range): Polynomial {
  const by = valueOf(divisor);
  const isNatural = proves(state.facts, dividend);
  if (by !== undefined && by > 0n) {
    if (!isNatural) return quotient(dividend, divisor);
    state.facts = assume(state.facts, floor(dividend, by));
    return floor(dividend, by);
  }

  const whole = quotient(dividend, divisor, range);
  const remainder = subtract(dividend, multiply(divisor, whole));
  const most = subtract(divisor, 1n);
  const least = isNatural ? [whole, remainder] : [add(remainder, most)];
  state.facts = assume(state.facts, ...least, subtract(most, remainder));
  return whole;
}
