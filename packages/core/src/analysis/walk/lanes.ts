// Bounds that hold for every lane of a vector of integers, as a `gather` or a shift needs.
import type { Term, TermOf } from '../../body/syntax';
import { isShift } from '../../body/undefined';
import { elementOf, shapeOf } from '../../body/vectors';
import { LIMITS } from '../../model/limits';
import { integerTypeOf, rangeOf, type Range, type Type } from '../../model/types';
import { floor, isNarrow } from '../algebra/atoms';
import type { Facts } from '../algebra/facts';
import {
  add,
  constant,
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
import { signedOf, type Bounds, type Value } from './values';
import { within, type State, type Walk } from './walk';
import { isWithin } from './wrapping';

type Side = Polynomial | undefined;

const BYTE: Bounds = { min: ZERO, max: constant(255n) };

/** Any one lane of the vector. */
export function laneOf(walk: Walk, state: State, vector: Value): Value {
  return within(walk, state, elementOf(vector.type), intervalOf(vector));
}

/** A vector literal, or a `splat`, of these terms and their values. */
export function vectorFrom(
  walk: Walk,
  state: State,
  type: Type | undefined,
  parts: readonly (readonly [Term, Value])[],
): Value {
  const range = rangeOfLanes(type);
  if (!range) return { kind: 'other', type };
  const intervals = parts.map(([site, part]): Bounds => {
    if (part.kind !== 'integer') return {};
    if (isWithin(state.facts, part.value, range)) return { min: part.value, max: part.value };
    if (!walk.thorough) return {};
    const value = observe(walk, state, site, part.value, range);
    return { min: value, max: value };
  });
  return lanesIn(type, union(state.facts, intervals));
}

/** An operator with a dot. */
export function combineLanes(
  walk: Walk,
  state: State,
  term: TermOf<'binary'>,
  left: Value,
  right: Value,
): Value {
  const [a, b] = [intervalOf(left), intervalOf(right)];
  const defined = !isShift(term) || checkShift(walk, state, term, b);
  const range = rangeOfLanes(term.type);
  if (!range || !defined) return { kind: 'other', type: term.type };
  if (term.operator === '.&') return lanesIn(term.type, masked(walk, state, term, [a, b]));

  const { facts } = state;
  const { min, max } = unwrapped(facts, term.operator, a, b, range);
  const fits =
    min &&
    max &&
    proves(facts, subtract(min, range.min)) &&
    proves(facts, subtract(range.max, max));
  return lanesIn(term.type, fits ? { min, max } : {});
}

/** Whether every lane is positive, even to a compiler that takes unsigned lanes for signed ones. */
export function dividesSafely({ facts }: State, divisor: Value): boolean {
  const type = integerTypeOf(elementOf(divisor.type));
  if (divisor.kind !== 'lanes' || !type) return false;
  const positive = { min: 1n, max: rangeOf(signedOf(type)).max };
  return [divisor.min, divisor.max].every((end) => end && isWithin(facts, end, positive));
}

/** The value of an intrinsic that bounds its lanes or its result, if this is one. */
export function applyToLanes(
  walk: Walk,
  state: State,
  term: TermOf<'call'>,
  args: readonly Value[],
): Value | undefined {
  const { name, type } = term;
  const [first] = args;
  if (!first) return undefined;
  if (/^widen_u8_i32x\d+$/.test(name)) return lanesIn(type, BYTE);
  if (/^reduce_(min|max)$/.test(name)) return laneOf(walk, state, first);
  if (name === 'movemask') {
    const lanes = BigInt(shapeOf(first.type)?.lanes ?? 32);
    return within(
      walk,
      state,
      type,
      lanes < 32n ? { min: ZERO, max: constant((1n << lanes) - 1n) } : {},
    );
  }
  const range = rangeOfLanes(type);
  if (!range || !['select', 'min', 'max'].includes(name)) return undefined;

  const { facts } = state;
  const [a = {}, b = {}] = args.slice(-2).map(intervalOf);
  const kind = name === 'min' || name === 'max' ? name : selected(term);
  // Unsigned lanes may yet be compared as signed, but the result is one or the other.
  if (!kind || range.min === 0n) return lanesIn(type, union(facts, [a, b]));
  const [min, max] = [both(facts, kind, a.min, b.min), both(facts, kind, a.max, b.max)];
  return lanesIn(
    type,
    kind === 'min' ? { min, max: max ?? a.max ?? b.max } : { min: min ?? a.min ?? b.min, max },
  );
}

/** `select(a .< b, a, b)` is the lesser. Compiler 1.10 has no other way to clamp lanes of integers. */
function selected({ args: [test, then, otherwise] }: TermOf<'call'>): 'min' | 'max' | undefined {
  if (test?.kind !== 'binary' || !/^\.[<>]=?$/.test(test.operator)) return undefined;
  const isSame = (a: Term, b?: Term): boolean =>
    a.kind === 'variable' && b?.kind === 'variable' && a.slot === b.slot;
  const [low, high] = test.operator.includes('<')
    ? [test.left, test.right]
    : [test.right, test.left];
  if (isSame(low, then) && isSame(high, otherwise)) return 'min';
  return isSame(high, then) && isSame(low, otherwise) ? 'max' : undefined;
}

function masked(walk: Walk, state: State, term: Term, operands: readonly Bounds[]): Bounds {
  const bounded = operands.filter(({ min, max }) => min && max);
  const natural = bounded.filter(({ min }) => min && proves(state.facts, min));
  const [a, b] =
    natural.length > 0
      ? natural
      : bounded.filter(({ min }) => min && presume(walk, state, siteFor(term, 'mask'), min));
  return a ? { min: ZERO, max: both(state.facts, 'min', a.max, b?.max) ?? a.max } : {};
}

/** Bounds on the result, were there no wrap-around. */
function unwrapped(facts: Facts, operator: string, a: Bounds, b: Bounds, range: Range): Bounds {
  const by = b.min && b.min.key === b.max?.key ? valueOf(b.min) : undefined;
  if (operator === '.>>' && by !== undefined) {
    const top = isNarrow({ min: 0n, max: range.max >> by });
    const [min, max] = [
      a.min ?? constant(range.min),
      a.max ?? (top ? constant(range.max) : undefined),
    ];
    return { min: floor(min, 1n << by), max: max && floor(max, 1n << by) };
  }
  if (!a.min || !a.max || !b.min || !b.max) return {};
  if (operator === '.+') return { min: add(a.min, b.min), max: add(a.max, b.max) };
  if (operator === '.-') return { min: subtract(a.min, b.max), max: subtract(a.max, b.min) };
  if (operator === '.<<' && by !== undefined) {
    return { min: multiply(a.min, 1n << by), max: multiply(a.max, 1n << by) };
  }
  if (!proves(facts, a.min) || !proves(facts, b.min)) return {};
  if (operator === '.*') return { min: multiply(a.min, b.min), max: multiply(a.max, b.max) };
  return operator === '.|' || operator === '.^' ? { min: ZERO, max: add(a.max, b.max) } : {};
}

function union(facts: Facts, intervals: readonly Bounds[]): Bounds {
  const [first = {}, ...others] = intervals;
  return others.reduce(
    (a, b) => ({
      min: both(facts, 'min', a.min, b.min),
      max: both(facts, 'max', a.max, b.max),
    }),
    first,
  );
}

function both(facts: Facts, kind: 'min' | 'max', a: Side, b: Side): Side {
  return a && b && short(extreme(facts, kind, a, b));
}

function short(side: Side): Side {
  return side && side.key.length <= LIMITS.valueLength ? side : undefined;
}

function lanesIn(type: Type | undefined, { min, max }: Bounds): Value {
  if (!type || !(min ?? max)) return { kind: 'other', type };
  return { kind: 'lanes', type, min: short(min), max: short(max) };
}

function intervalOf(vector: Value): Bounds {
  if (vector.kind === 'lanes') return vector;
  const range = rangeOfLanes(vector.type);
  return range && isNarrow(range) ? { min: constant(range.min), max: constant(range.max) } : {};
}

function rangeOfLanes(type: Type | undefined): Range | undefined {
  const integer = integerTypeOf(elementOf(type));
  return integer && rangeOf(integer);
}
