// A lane outside its vector and a shift by the width or more have no result in the export. So each
// needs a proof, a limit, or the twin, which stops at the first and defines the second.
import type { Statement, Term, TermOf } from '../../body/syntax';
import { termsIn } from '../../body/traverse';
import { mayExceed, selectorOf } from '../../body/undefined';
import { mayDivideByZero, paramsOf } from '../algebra/atoms';
import { AS_NUMBER, BEFORE_CALL, lowerBound, upperBound } from '../algebra/bounds';
import { guardsOf } from '../algebra/claims';
import { assume, type Facts } from '../algebra/facts';
import { subtract, valueOf, type Polynomial } from '../algebra/polynomial';
import { proves } from '../algebra/prove';
import { anyReached } from './callees';
import { isSteady } from './certainty';
import type { Bounds, Value } from './values';
import { hazard, judge, type Limit, type State, type Walk } from './walk';

/** Whether the amount is proven to be below the width of what is shifted. */
export function checkShift(
  walk: Walk,
  state: State,
  term: TermOf<'binary'>,
  amount: Bounds,
): boolean {
  return check(walk, state, term, amount, 'a shift may be by the width or more');
}

/** Whether the index is proven to be that of a lane of the vector. */
export function checkLane(walk: Walk, state: State, term: TermOf<'index'>, index: Value): boolean {
  const lanes = selectorOf(term)?.end ?? 0n;
  const value = index.kind === 'integer' ? index.value : undefined;
  if (check(walk, state, term, { min: value, max: value }, 'a lane may be outside its vector'))
    return true;
  if (value && lanes > 0n && walk.mode === 'check' && !state.mayHaveLeft && isSteady(walk, value)) {
    const ends = [lowerBound, upperBound].flatMap((boundOf) => {
      const bound = boundOf(state.facts, value, AS_NUMBER);
      return (bound && valueOf(bound)) ?? [];
    });
    if (ends.some((end) => end < 0n || end >= lanes))
      walk.log.push({ kind: 'slip', site: term.index });
  }
  return false;
}

/** For a function that is not walked, so that only its literals are known. */
export function checkCallee(walk: Walk, name: string): void {
  if (walk.outs.size > 0 && reachesSelector(walk, name)) noteUndefined(walk);
}

/** Whether the function, or any that it calls, has a lane or a shift that needs a proof. */
export function reachesSelector(walk: Walk, name: string): boolean {
  return anyReached(walk.program, name, hasSelector);
}

function hasSelector(statements: readonly Statement[]): boolean {
  return termsIn(statements).some(mayExceed);
}

function check(walk: Walk, state: State, site: Term, range: Bounds, reason: string): boolean {
  const { min, max } = range;
  const end = selectorOf(site)?.end ?? 0n;
  const margins = min && max && [min, subtract(end - 1n, max)];
  const open = margins?.filter((margin) => !proves(state.facts, margin));
  const proven = open?.length === 0;
  if (!proven) noteUndefined(walk);
  if (walk.mode !== 'check' || !mayExceed(site)) return proven;

  const limits = open && limitsFor(state.facts, open);
  for (const limit of limits ?? []) walk.log.push({ kind: 'limit', limit });
  if (limits) judge(walk, { kind: 'defined', site });
  else hazard(walk, state, site, reason);
  return proven;
}

/** Limits under which no margin is negative, if the parameters alone decide that. */
function limitsFor(facts: Facts, margins: readonly Polynomial[]): Limit[] | undefined {
  if (margins.length === 0) return [];
  const bounds = margins.flatMap((margin) => {
    const least = lowerBound(facts, margin, BEFORE_CALL);
    return least && paramsOf(least).length > 0 && !mayDivideByZero(least) ? least : [];
  });
  if (bounds.length < margins.length || assume(facts, ...bounds).impossible) return undefined;
  return bounds.map((margin) => ({ margin, guards: guardsOf(facts), near: true }));
}

/** With no twin, the compiler may drop a store of such a value, so no out counts as filled. */
function noteUndefined(walk: Walk): void {
  walk.log.push({ kind: 'exposed' });
}
