// Bounds that a variable of a loop keeps however many passes there are: the place of a maximum, the
// head of a ring. Several are guessed, and the loop's check drops those that are wrong.
import type { Loop, Slot } from '../../body/syntax';
import { LIMITS } from '../../model/limits';
import { mayDivideByZero } from '../algebra/atoms';
import { AS_NUMBER, lowerBound, upperBound } from '../algebra/bounds';
import { assume, type Facts } from '../algebra/facts';
import {
  add,
  factorOf,
  LEVEL,
  levelOf,
  multiply,
  negate,
  subtract,
  topAtom,
  valueOf,
  ZERO,
  type Atom,
  type Polynomial,
} from '../algebra/polynomial';
import { extreme, proves, provesAtMost } from '../algebra/prove';
import { presume, siteFor } from './presume';
import { isRefuted, type Entry, type State, type Walk } from './walk';

export interface Invariant {
  readonly slot: Slot;
  /** Names the guess, so that it is not made again once it has failed. */
  readonly role: string;
  readonly side: 'least' | 'most';
  readonly bound: Polynomial;
  /** It may take a limit for the bound to hold before the loop. */
  readonly presumed?: boolean;
  /** If it is wrong, it may have kept right ones from being proven. */
  readonly bold?: boolean;
}

/** What a pass from unknown values made of one variable. */
export interface Trace {
  readonly slot: Slot;
  readonly start: Polynomial;
  readonly before: Polynomial;
  readonly after: Polynomial;
}

/** What else that pass found. */
export interface Trial {
  readonly facts: Facts;
  /** The same, with each variable at its first value. */
  readonly firstPass: Facts;
  readonly entries: readonly Entry[];
  /** The highest level of atom from before the loop. */
  readonly level: number;
}

/** A variable that is at least halved by each pass, and is positive in each, allows so many. */
export interface Halving {
  readonly slot: Slot;
  readonly passes: bigint;
}

/** How many of the values that a variable is set to, or compared with, go into its bounds. */
const TRIED = 4;

export function guessInvariants(
  walk: Walk,
  entry: State,
  loop: Loop,
  trace: Trace,
  trial: Trial,
): Invariant[] {
  const { slot, start, before, after } = trace;
  const { level } = trial;
  const guesses = equalsOf(trace, trial).map((bound, index): Omit<Invariant, 'slot'> => ({
    role: `equal ${index}`,
    side: 'most',
    bound,
    presumed: levelOf(subtract(bound, start)) <= LEVEL.ofParams,
  }));
  if (levelOf(subtract(after, before)) > level) {
    guesses.push({
      role: 'natural',
      side: 'least',
      bound: ZERO,
      presumed: levelOf(start) <= LEVEL.ofParams,
    });
    for (const side of ['least', 'most'] as const)
      guesses.push(...boundsOn(side, entry.facts, trace, trial));
  }
  return guesses
    .filter(
      ({ role, bound }) =>
        !isRefuted(walk, loop, slot, role) && bound.key.length <= LIMITS.valueLength,
    )
    .filter(({ bound }) => !mayDivideByZero(bound))
    .map((guess) => ({ ...guess, slot }))
    .filter((guess) => guess.presumed || proves(entry.facts, marginOf(guess, start)));
}

export function guessHalving(
  walk: Walk,
  entry: State,
  loop: Loop,
  trace: Trace,
  trial: Trial,
): Halving[] {
  const { slot, start, before, after } = trace;
  const positive = assume(trial.facts, subtract(before, 1n));
  if (
    isRefuted(walk, loop, slot, 'halving') ||
    !provesAtMost(positive, multiply(after, 2n), before)
  )
    return [];
  const bound = upperBound(entry.facts, start, AS_NUMBER);
  const most = bound && valueOf(bound);
  return most && most > 0n ? [{ slot, passes: BigInt(most.toString(2).length) }] : [];
}

/** Whether the invariant holds before the loop, if need be by a limit that `entry` then knows. */
export function establish(walk: Walk, entry: State, loop: Loop, invariant: Invariant): boolean {
  const { slot, role, presumed } = invariant;
  const start = entry.slots.get(slot);
  if (!presumed || start?.kind !== 'integer') return keeps(entry, invariant);
  return presume(
    walk,
    entry,
    siteFor(loop.condition, `${slot.name} ${role}`),
    marginOf(invariant, start.value),
  );
}

export function keeps({ facts, slots }: State, invariant: Invariant): boolean {
  const now = slots.get(invariant.slot);
  return now?.kind === 'integer' && proves(facts, marginOf(invariant, now.value));
}

/** What is not negative while the invariant holds of the value. */
export function marginOf(
  { side, bound }: Pick<Invariant, 'side' | 'bound'>,
  value: Polynomial,
): Polynomial {
  return side === 'least' ? subtract(value, bound) : subtract(bound, value);
}

/** On one side: the first value, where a pass leaves the variable, and all that it is set to. */
function boundsOn(
  side: Invariant['side'],
  given: Facts,
  trace: Trace,
  trial: Trial,
): Omit<Invariant, 'slot'>[] {
  const { slot, start, before, after } = trace;
  const { facts, level } = trial;
  const [kind, boundOf] =
    side === 'least' ? (['min', lowerBound] as const) : (['max', upperBound] as const);
  const widen = (a: Polynomial, b: Polynomial): Polynomial => extreme(given, kind, a, b);
  const found: Omit<Invariant, 'slot'>[] = [];
  if (proves(trial.firstPass, marginOf({ side, bound: start }, after))) {
    found.push({ role: `${side} at the start`, side, bound: start, bold: true });
  }

  // A pass may leave the variable as it was, so its first value has to stand in for that.
  const atFirst = assume(facts, subtract(before, start), subtract(start, before));
  const end =
    boundOf(facts, after, { level }) ??
    (atFirst.impossible ? undefined : boundOf(atFirst, after, { level }));
  const reached = end && { role: `${side} reached`, side, bound: widen(start, end) };
  if (reached && proves(assume(facts, marginOf(reached, before)), marginOf(reached, after))) {
    return [...found, reached];
  }
  const ends = trial.entries.flatMap((each) =>
    each.kind === 'assignment' && each.slot === slot
      ? (boundOf(each.facts, each.value, { level }) ?? [])
      : [],
  );
  const bound = ends.slice(0, TRIED).reduce(widen, start);
  return bound.key === start.key
    ? found
    : [...found, { role: `${side} assigned`, side, bound, bold: true }];
}

/** The values of the variable at which a test for equality, as in `head + 1 == size`, turns. */
function equalsOf({ before }: Trace, { entries, level }: Trial): Polynomial[] {
  const found = entries.flatMap((entry) => {
    if (entry.kind !== 'equality') return [];
    const slope = valueOf(factorOf(entry.difference, [topAtom(before) as Atom]));
    if (slope !== 1n && slope !== -1n) return [];
    const at = add(before, negate(multiply(entry.difference, slope)));
    return levelOf(at) <= level ? [at] : [];
  });
  return [...new Map(found.map((each) => [each.key, each])).values()].slice(0, TRIED);
}
