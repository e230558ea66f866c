import { LIMITS } from '../../model/limits';
import { operation, unknown } from '../algebra/atoms';
import { lowerBound, upperBound } from '../algebra/bounds';
import { assume, type Facts } from '../algebra/facts';
import {
  add,
  dependsOnData,
  LEVEL,
  levelOf,
  multiply,
  subtract,
  valueOf,
  ZERO,
  type Polynomial,
} from '../algebra/polynomial';
import { extreme, proves, provesAtMost } from '../algebra/prove';
import { afterChoice } from './trail';
import { anyValue, type State, type Walk } from './walk';
import { covers } from './written';

/** Where paths parted. */
export interface Parting {
  /** The highest level of atom that they share. */
  readonly level: number;
  /** Whether what arrays hold may have chosen the path. */
  readonly data: boolean;
}

interface Option {
  readonly facts: Facts;
  readonly value: Polynomial;
}

/** A new unknown, and what it is on each path. */
interface Joined {
  readonly options: readonly Option[];
  readonly value: Polynomial;
}

/** Makes `state`, from which the paths parted, say only what is true after each of them. */
export function join(walk: Walk, state: State, all: readonly State[], parting: Parting): void {
  const paths = all.filter(({ facts }) => !facts.impossible);
  const [first] = paths;
  if (!first || paths.length === 1) {
    Object.assign(state, first ?? { facts: { ...state.facts, impossible: true } });
    return;
  }

  const unknowns: Joined[] = [];
  const joinIntegers = (options: readonly Option[]): Polynomial => {
    const known = asExtreme(options) ?? inStep(options, unknowns);
    const value = known ?? between(walk, state, options, parting);
    if (walk.thorough && !known) unknowns.push({ options, value });
    return value;
  };
  for (const slot of state.slots.keys()) {
    const values = paths.map(({ slots }) => slots.get(slot));
    const options = paths.flatMap(({ facts }, index) => {
      const each = values[index];
      return each?.kind === 'integer' ? [{ facts, value: each.value }] : [];
    });
    const [same] = new Set(values).size === 1 ? values : [];
    const { type } = slot;
    if (same) state.slots.set(slot, same);
    else if (options.length < paths.length) state.slots.set(slot, anyValue(walk, type));
    else state.slots.set(slot, { kind: 'integer', type, value: joinIntegers(options) });
  }
  if (paths.some(({ memory }) => memory !== state.memory)) state.memory = undefined;
  state.trail = afterChoice(state, paths);
  state.written = [...new Set(paths.flatMap(({ written }) => written))].filter((stretch) =>
    paths.every(
      ({ facts, written }) => written.includes(stretch) || covers(facts, written, stretch),
    ),
  );
}

/** Where one path raises `i` and the other `j`, their sum is the same after both. */
function inStep(options: readonly Option[], earlier: readonly Joined[]): Polynomial | undefined {
  for (const other of earlier) {
    for (const sign of [1n, -1n]) {
      const [gap, ...gaps] = options.map(({ value }, path) =>
        subtract(value, multiply(other.options[path]?.value ?? ZERO, sign)),
      );
      const isShared =
        gap && levelOf(gap) < levelOf(other.value) && gaps.every(({ key }) => key === gap.key);
      // Two variables that are only set to numbers are better off with bounds of their own.
      if (isShared && valueOf(gap) === undefined) return add(gap, multiply(other.value, sign));
    }
  }
  return undefined;
}

/** `if end > n { end = n }` leaves `min(end, n)`. */
function asExtreme(options: readonly Option[]): Polynomial | undefined {
  const [a, b] = options;
  if (!a || !b) return undefined;
  if (options.every(({ value }) => value.key === a.value.key)) return a.value;
  if (options.length > 2 || a.value.key.length + b.value.key.length > LIMITS.valueLength)
    return undefined;

  const isLeast = (own: Option, other: Option): boolean =>
    provesAtMost(own.facts, own.value, other.value);
  const isMost = (own: Option, other: Option): boolean =>
    provesAtMost(own.facts, other.value, own.value);
  if (isLeast(a, b) && isLeast(b, a)) return operation('min', a.value, b.value);
  return isMost(a, b) && isMost(b, a) ? operation('max', a.value, b.value) : undefined;
}

/** A new unknown, between the least and the most that any path leaves. */
function between(
  walk: Walk,
  state: State,
  options: readonly Option[],
  parting: Parting,
): Polynomial {
  const data = parting.data || options.some(({ value }) => dependsOnData(value));
  const joined = unknown(++walk.level, data);
  // A bound in earlier terms keeps what each path's own test says, as in a clamp. The
  // closest comes last, since a proof tries the latest fact first.
  const levels = walk.thorough ? [LEVEL.ofParams, walk.loopLevel, parting.level] : [parting.level];
  for (const level of new Set(levels)) {
    for (const [kind, boundOf] of [
      ['min', lowerBound],
      ['max', upperBound],
    ] as const) {
      const bounds = options.flatMap(({ facts, value }) => boundOf(facts, value, { level }) ?? []);
      if (bounds.length < options.length) continue;
      const bound = bounds.reduce((a, b) => extreme(state.facts, kind, a, b));
      if (bound.key.length > LIMITS.valueLength) continue;
      const margin = kind === 'min' ? subtract(joined, bound) : subtract(bound, joined);
      if (level === parting.level || !proves(state.facts, margin))
        state.facts = assume(state.facts, margin);
    }
  }
  return joined;
}
