// The accesses that a call may well not make, or not where their bound allows for. A size is exact
// only if the routes of the others bear it out. Safety does not rest on this.
import type { WorstCase } from '../../model/module';
import {
  atomsOf,
  dependsOnData,
  factorOf,
  LEVEL,
  valueOf,
  type Atom,
  type Polynomial,
} from '../algebra/polynomial';
import type { Verdict } from '../verdict';
import type { Entry, State, Walk } from './walk';

/** Whether a value takes its bounds: it only rises or falls with the counters of the loops. */
export function isSteady(walk: Walk, value: Polynomial): boolean {
  return atomsOf(value).every((atom) => {
    if (atom.level <= LEVEL.ofParams) return true;
    if (atom.kind === 'param' || atom.kind === 'unknown') return walk.counters.has(atom.key);
    // A quotient that is taken away leaves a remainder, which goes round.
    const goesRound = isQuotient(atom) && (valueOf(factorOf(value, [atom])) ?? -1n) < 0n;
    return !goesRound && isSteady(walk, atom.left) && isSteady(walk, atom.right);
  });
}

/** Whether the facts that a comparison gives are all that decides it. `k % 2 == 0` gives too few. */
export function isDecided(walk: Walk, difference: Polynomial, isEquality: boolean): boolean {
  return isSteady(walk, difference) && !(isEquality && atomsOf(difference).some(isQuotient));
}

export function worstCaseOf(walk: Walk, state: State, end: Polynomial): WorstCase | undefined {
  if (dependsOnData(end)) return 'data';
  // An index that is merely bounded says as little of its array's length as one from data.
  if (!isSteady(walk, end)) return walk.thorough ? 'data' : 'path';
  return state.mayHaveLeft ? 'path' : undefined;
}

/** Whether any of these entries is a way out of the function. */
export function returnsIn(entries: readonly Entry[]): boolean {
  return entries.some(({ kind }) => kind === 'return');
}

/**
 * Marks the accesses among the entries as ones that a call may not get to. Those stay certain that
 * the `alternative`, which runs in their place, makes too.
 */
export function asUncertain(
  entries: readonly Entry[],
  alternative: readonly Entry[] = [],
): Entry[] {
  const shared = new Set(alternative.map(certainElement));
  const kept = entries.filter(({ kind }) => kind !== 'slip');
  return kept.map((entry) => {
    const element = certainElement(entry);
    if (entry.kind !== 'verdict' || element === undefined || shared.has(element)) return entry;
    return { ...entry, verdict: { ...entry.verdict, worstCase: 'path' } as Verdict };
  });
}

function certainElement(entry: Entry): string | undefined {
  if (entry.kind !== 'verdict' || !('param' in entry.verdict)) return undefined;
  const { param, worstCase, element = '' } = entry.verdict;
  return worstCase ? undefined : `${param} ${element}`;
}

function isQuotient({ kind }: Atom): boolean {
  return kind === 'floor' || kind === 'quotient';
}
