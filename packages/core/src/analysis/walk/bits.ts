import type { Term, TermOf } from '../../body/syntax';
import { isShift } from '../../body/undefined';
import { LIMITS } from '../../model/limits';
import { byteSize, rangeOf } from '../../model/types';
import { floor, isNarrow } from '../algebra/atoms';
import { AS_NUMBER, BEFORE_CALL, upperBound } from '../algebra/bounds';
import type { Facts } from '../algebra/facts';
import {
  add,
  constant,
  LEVEL,
  levelOf,
  multiply,
  subtract,
  valueOf,
  ZERO,
  type Polynomial,
} from '../algebra/polynomial';
import { extreme, proves } from '../algebra/prove';
import { observe } from './arithmetic';
import { presume, siteFor } from './presume';
import { checkShift } from './undefined';
import { integerType, isData, type IntegerValue, type Bounds, type Value } from './values';
import { anyValue, within, type State, type Walk } from './walk';
import { isWithin } from './wrapping';

export function isBitwise(term: TermOf<'binary'>): boolean {
  return isShift(term) || ['&', '|', '^'].includes(term.operator);
}

/** `& | ^ << >>` on two integers. */
export function combineBits(
  walk: Walk,
  state: State,
  term: TermOf<'binary'>,
  left: IntegerValue,
  right: IntegerValue,
): Value {
  const { type } = left;
  const data = isData(left) || isData(right);
  const operate = isShift(term) ? shift : term.operator === '&' ? mask : merge;
  const found = operate(walk, state, term, left, right);
  const parts = 'key' in found ? [found] : [found.min, found.max];
  if (parts.some((part) => part && part.key.length > LIMITS.valueLength)) {
    return anyValue(walk, type, data);
  }
  // Bounds say no more of which elements are touched than data would.
  return 'key' in found
    ? { kind: 'integer', type, value: found }
    : within(walk, state, type, found);
}

/** The value itself, or else bounds on it. */
type Operation = (
  walk: Walk,
  state: State,
  term: TermOf<'binary'>,
  left: IntegerValue,
  right: IntegerValue,
) => Polynomial | Bounds;

const shift: Operation = (walk, state, term, left, { value: amount }) => {
  const defined = checkShift(walk, state, term, { min: amount, max: amount });
  const by = defined ? valueOf(amount) : undefined;
  if (term.operator === '<<') return by === undefined ? {} : multiply(left.value, 1n << by);

  const range = rangeOf(integerType(left));
  const value = observe(walk, state, term.left, left.value, range);
  if (by === undefined)
    return defined && proves(state.facts, value) ? { min: ZERO, max: value } : {};
  // The top bits of a hash have no bound but that of its type.
  const top = { min: range.min >> by, max: range.max >> by };
  if (isNarrow(top) && !upperBound(state.facts, value, BEFORE_CALL)) {
    return {
      min: proves(state.facts, value) ? ZERO : constant(top.min),
      max: constant(top.max),
    };
  }
  return floor(value, 1n << by);
};

const mask: Operation = (walk, state, term, left, right) => {
  // The low bits are right even in a value that has wrapped around.
  for (const [operand, other] of [
    [left, right],
    [right, left],
  ] as const) {
    const literal = valueOf(other.value);
    if (literal === undefined || isData(operand)) continue;
    const bits = BigInt.asIntN(8 * byteSize(integerType(operand)), literal);
    const unit = bits < 0n ? -bits : bits + 1n;
    if ((unit & (unit - 1n)) !== 0n) continue;
    const whole = multiply(floor(operand.value, unit), unit);
    return bits < 0n ? whole : subtract(operand.value, whole);
  }

  const bounds = [left, right]
    .filter((each) => isNatural(state.facts, each))
    .map(({ value }) => value);
  for (const [site, operand] of [
    [term.right, right],
    [term.left, left],
  ] as const) {
    if (
      levelOf(operand.value) > LEVEL.ofParams ||
      bounds.some((each) => levelOf(each) <= LEVEL.ofParams)
    )
      continue;
    if (isMask(walk, state, site, operand)) bounds.push(operand.value);
  }
  const [first, second = first] = bounds;
  return first && second ? { min: ZERO, max: extreme(state.facts, 'min', first, second) } : {};
};

/** `|` and `^` set no bit that neither side has. */
const merge: Operation = (_walk, { facts }, _term, left, right) => {
  if (!isNatural(facts, left) || !isNatural(facts, right)) return {};
  const sum = add(left.value, right.value);
  const [a, b] = [left, right].map(({ value }) => {
    const most = upperBound(facts, value, AS_NUMBER);
    return most && valueOf(most);
  });
  if (a === undefined || b === undefined) return { min: ZERO, max: sum };
  const ones = (1n << BigInt((a | b).toString(2).length)) - 1n;
  return { min: ZERO, max: ones < a + b ? constant(ones) : sum };
};

/** Whether the register holds the value itself, and that is not negative. */
function isNatural(facts: Facts, operand: IntegerValue): boolean {
  return isWithin(facts, operand.value, { min: 0n, max: rangeOf(integerType(operand)).max });
}

/** `capacity - 1` is a mask unless the capacity is not positive. */
function isMask(walk: Walk, state: State, site: Term, operand: IntegerValue): boolean {
  return (
    presume(walk, state, siteFor(site, 'mask'), operand.value) && isNatural(state.facts, operand)
  );
}
