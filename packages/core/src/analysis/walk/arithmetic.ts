import { negate as negateComparison, integer, type Relation } from '../../model/expression';
import { LIMITS } from '../../model/limits';
import { byteSize, integerTypeOf, rangeOf, type IntegerType, type Range } from '../../model/types';
import { floor, quotient, wrapped } from '../algebra/atoms';
import { claimsOf } from '../algebra/claims';
import { assume, assumeFits } from '../algebra/facts';
import {
  add,
  multiply,
  negate,
  subtract,
  topAtom,
  valueOf,
  ZERO,
  type Polynomial,
} from '../algebra/polynomial';
import { extreme, proves } from '../algebra/prove';
import type { Term, TermOf } from '../../body/syntax';
import { integerType, isData, signedOf, type IntegerValue, type Value } from './values';
import { primitive } from '../../body/vectors';
import { mayTrap } from '../../body/operations';
import { isDecided } from './certainty';
import { anyValue, hazard, judge, within, type State, type Walk } from './walk';
import { presume, siteFor } from './presume';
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

  const range = rangeOf(integerTypeOf(type) ?? 'i32');
  const a = observe(walk, state, term.left, left.value, range);
  const b = observe(walk, state, term.right, right.value, range);
  if (term.operator === '/' || term.operator === '%') {
    const positive = isDivisor(walk, state, term.right, b);
    if (mayTrap(term) && positive) judge(walk, { kind: 'defined', site: term });
    else if (mayTrap(term)) hazard(walk, state, term, MAY_TRAP);
    if (!positive) return result(undefined);
    if (term.operator === '/') return result(divide(state, a, b, range));
    if (!data && (!walk.thorough || valueOf(b) !== undefined)) {
      return result(subtract(a, multiply(b, divide(state, a, b, range))));
    }
    // Its bounds say less than its quotient would, but they are what a hash or a ring needs.
    const isNatural = walk.thorough
      ? presume(walk, state, siteFor(term, 'dividend'), a)
      : proves(state.facts, a);
    const most = subtract(b, 1n);
    const remainder = within(
      walk,
      state,
      type,
      { min: isNatural ? ZERO : negate(most), max: most },
      data,
    );
    // In a guess this would hide the divisor, which is the bound that lasts.
    if (isNatural && remainder.kind === 'integer' && walk.mode !== 'guess')
      state.facts = assume(state.facts, subtract(a, remainder.value));
    return remainder;
  }

  const relation = term.operator as Relation;
  const converse = negateComparison({ relation, left: integer(0n), right: integer(0n) }).relation;
  const [difference, isEquality] = [subtract(a, b), ['==', '!='].includes(relation)];
  if (walk.mode === 'guess' && isEquality) walk.log.push({ kind: 'equality', difference });
  const decided = isDecided(walk, difference, isEquality);
  return {
    kind: 'truth',
    whenTrue: claimsOf(a, relation, b),
    whenFalse: claimsOf(a, converse, b),
    data,
    exact: { whenTrue: decided, whenFalse: decided },
  };
}

/** The intrinsics `min` and `max`. */
export function choose(
  walk: Walk,
  state: State,
  kind: 'min' | 'max',
  operands: readonly (readonly [Term, IntegerValue])[],
): Value {
  const [first, second] = operands.map(([site, operand]) => {
    const own = integerType(operand);
    if (own === signedOf(own)) return observe(walk, state, site, operand.value, rangeOf(own));
    // These read the same whether they are compared as signed or not.
    const plain = { min: 0n, max: rangeOf(signedOf(own)).max };
    return fits(walk, state, site, operand.value, plain) ? operand.value : undefined;
  });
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
  return result(observe(walk, state, site, operand.value, rangeOf(from)));
}

/** The quotient of a dividend that is within `range`, by a positive divisor. */
function divide(state: State, dividend: Polynomial, divisor: Polynomial, range: Range): Polynomial {
  const by = valueOf(divisor);
  if (by !== undefined && by > 0n) {
    if (!proves(state.facts, dividend)) return quotient(dividend, divisor);
    state.facts = assume(state.facts, floor(dividend, by));
    return floor(dividend, by);
  }

  const whole = quotient(dividend, divisor);
  const atom = topAtom(whole);
  if (atom) state.facts = assumeFits(state.facts, atom, range);
  const isNatural = range.min === 0n || proves(state.facts, dividend);
  const remainder = subtract(dividend, multiply(divisor, whole));
  const most = subtract(divisor, 1n);
  const least = isNatural ? [whole, remainder] : [add(remainder, most)];
  state.facts = assume(state.facts, ...least, subtract(most, remainder));
  return whole;
}
