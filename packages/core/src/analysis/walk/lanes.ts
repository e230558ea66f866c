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
import type { Interval, Value } from './values';
import { within, type State, type Walk } from './walk';
import { isWithin, ruleOutOverflow } from './wrapping';

type Side = Polynomial | undefined;

const BYTE: Interval = { least: ZERO, most: constant(255n) };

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
  const intervals = parts.map(([site, part]): Interval => {
    ruleOutOverflow(walk, state, site, part);
    if (part.kind !== 'integer') return {};
    if (isWithin(state.facts, part.value, range)) return { least: part.value, most: part.value };
    if (!walk.thorough || walk.mode === 'trust') return {};
    const value = observe(walk, state, site, part.value, range);
    return { least: value, most: value };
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
  const { least, most } = unwrapped(facts, term.operator, a, b, range);
  const fits =
    least &&
    most &&
    proves(facts, subtract(least, range.min)) &&
    proves(facts, subtract(range.max, most));
  return lanesIn(term.type, fits ? { least, most } : {});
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
      lanes < 32n ? { least: ZERO, most: constant((1n << lanes) - 1n) } : {},
    );
  }
  const range = rangeOfLanes(type);
  if (!range || !['select', 'min', 'max'].includes(name)) return undefined;

  const { facts } = state;
  const [a = {}, b = {}] = args.slice(-2).map(intervalOf);
  const kind = name === 'min' || name === 'max' ? name : selected(term);
  // Unsigned lanes may yet be compared as signed, but the result is one or the other.
  if (!kind || range.min === 0n) return lanesIn(type, union(facts, [a, b]));
  const [least, most] = [both(facts, kind, a.least, b.least), both(facts, kind, a.most, b.most)];
  return lanesIn(
    type,
    kind === 'min'
      ? { least, most: most ?? a.most ?? b.most }
      : { least: least ?? a.least ?? b.least, most },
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

function masked(walk: Walk, state: State, term: Term, operands: readonly Interval[]): Interval {
  const bounded = operands.filter(({ least, most }) => least && most);
  const natural = bounded.filter(({ least }) => least && proves(state.facts, least));
  const [a, b] =
    natural.length > 0
      ? natural
      : bounded.filter(({ least }) => least && presume(walk, state, siteFor(term, 'mask'), least));
  return a ? { least: ZERO, most: both(state.facts, 'min', a.most, b?.most) ?? a.most } : {};
}

/** Bounds on the result, were there no wrap-around. */
function unwrapped(
  facts: Facts,
  operator: string,
  a: Interval,
  b: Interval,
  range: Range,
): Interval {
  const by = b.least && b.least.key === b.most?.key ? valueOf(b.least) : undefined;
  if (operator === '.>>' && by !== undefined) {
    const top = isNarrow({ min: 0n, max: range.max >> by });
    const [least, most] = [
      a.least ?? constant(range.min),
      a.most ?? (top ? constant(range.max) : undefined),
    ];
    return { least: floor(least, 1n << by), most: most && floor(most, 1n << by) };
  }
  if (!a.least || !a.most || !b.least || !b.most) return {};
  if (operator === '.+') return { least: add(a.least, b.least), most: add(a.most, b.most) };
  if (operator === '.-')
    return { least: subtract(a.least, b.most), most: subtract(a.most, b.least) };
  if (operator === '.<<' && by !== undefined) {
    return { least: multiply(a.least, 1n << by), most: multiply(a.most, 1n << by) };
  }
  if (!proves(facts, a.least) || !proves(facts, b.least)) return {};
  if (operator === '.*')
    return { least: multiply(a.least, b.least), most: multiply(a.most, b.most) };
  return operator === '.|' || operator === '.^' ? { least: ZERO, most: add(a.most, b.most) } : {};
}

function union(facts: Facts, intervals: readonly Interval[]): Interval {
  const [first = {}, ...others] = intervals;
  return others.reduce(
    (a, b) => ({
      least: both(facts, 'min', a.least, b.least),
      most: both(facts, 'max', a.most, b.most),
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

function lanesIn(type: Type | undefined, { least, most }: Interval): Value {
  if (!type || !(least ?? most)) return { kind: 'other', type };
  return { kind: 'lanes', type, least: short(least), most: short(most) };
}

function intervalOf(vector: Value): Interval {
  if (vector.kind === 'lanes') return vector;
  const range = rangeOfLanes(vector.type);
  return range && isNarrow(range) ? { least: constant(range.min), most: constant(range.max) } : {};
}

function rangeOfLanes(type: Type | undefined): Range | undefined {
  const integer = integerTypeOf(elementOf(type));
  return integer && rangeOf(integer);
}
