import { LIMITS } from '../../model/limits';
import type { Type } from '../../model/types';
import { operation, unknown } from '../algebra/atoms';
import { lowerBound, upperBound } from '../algebra/bounds';
import { assume, type Facts } from '../algebra/facts';
import { dependsOnData, subtract, type Polynomial } from '../algebra/polynomial';
import { extreme, provesAtMost } from '../algebra/prove';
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

/** Makes `state`, from which the paths parted, say only what is true after each of them. */
export function join(walk: Walk, state: State, all: readonly State[], parting: Parting): void {
  const paths = all.filter(({ facts }) => !facts.impossible);
  const [first] = paths;
  if (!first || paths.length === 1) {
    Object.assign(state, first ?? { facts: { ...state.facts, impossible: true } });
    return;
  }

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
    else
      state.slots.set(
        slot,
        integerOf(type, asExtreme(options) ?? between(walk, state, options, parting)),
      );
  }
  state.written = [...new Set(paths.flatMap(({ written }) => written))].filter((stretch) =>
    paths.every(
      ({ facts, written }) => written.includes(stretch) || covers(facts, written, stretch),
    ),
  );
}

function integerOf(
  type: Type,
  value: Polynomial,
): { kind: 'integer'; type: Type; value: Polynomial } {
  return { kind: 'integer', type, value };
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
  for (const [kind, boundOf] of [
    ['min', lowerBound],
    ['max', upperBound],
  ] as const) {
    const bounds = options.flatMap(({ facts, value }) => boundOf(facts, value, parting) ?? []);
    if (bounds.length < options.length) continue;
    const bound = bounds.reduce((a, b) => extreme(state.facts, kind, a, b));
    if (bound.key.length > LIMITS.valueLength) continue;
    state.facts = assume(
      state.facts,
      kind === 'min' ? subtract(joined, bound) : subtract(bound, joined),
    );
  }
  return joined;
}
