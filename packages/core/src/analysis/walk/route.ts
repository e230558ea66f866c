// Facts say what holds if a call gets to a point. A route says the converse: what is enough to get it
// there. Safety does not rest on it, but the refusal of a short array does.
import { atomsWithin, replaced } from '../algebra/atoms';
import { natural, type Claim } from '../algebra/claims';
import type { Facts } from '../algebra/facts';
import {
  atomsOf,
  factorOf,
  negate,
  subtract,
  valueOf,
  ZERO,
  type Atom,
  type Polynomial,
} from '../algebra/polynomial';
import { proves } from '../algebra/prove';
import type { Truth } from './values';

export interface Route {
  /** The counters of the loops around the point, the outermost first. */
  readonly passes: readonly Atom[];
  /** But for its chances, a call gets there in any passes for which these hold. */
  readonly claims: readonly Claim[];
  /** How many tests and returns lie on the way that no claim decides. */
  readonly chances: number;
}

export const START: Route = { passes: [], claims: [], chances: 0 };

export function byChance(route: Route): Route {
  return { ...route, chances: route.chances + 1 };
}

export function provided(route: Route, claims: readonly Claim[]): Route {
  return { ...route, claims: [...route.claims, ...claims] };
}

/** The route past a test that has this outcome. */
export function past(route: Route, truth: Truth, outcome: 'whenTrue' | 'whenFalse'): Route {
  return truth.exact?.[outcome] ? provided(route, truth[outcome]) : byChance(route);
}

/**
 * The route into a pass of a loop, whose condition must have held in all the passes before it. A
 * claim that is linear in the pass does so if it holds in the first and in this one.
 */
export function intoPass(route: Route, facts: Facts, truth: Truth, pass: Atom): Route {
  const margins = truth.whenTrue.flatMap(({ kind, value }) => {
    if (kind === 'natural') return value;
    const signed = [value, negate(value)].find((each) => proves(facts, each));
    return signed ? subtract(signed, 1n) : [];
  });
  const isDecided = truth.exact?.whenTrue && margins.length === truth.whenTrue.length;
  if (!isDecided || !margins.every((each) => isLinear(each, pass))) return byChance(route);
  const first = margins
    .filter((each) => (valueOf(factorOf(each, [pass])) ?? 1n) > 0n)
    .map((each) => inPass(each, pass, ZERO));
  return provided(
    { ...route, passes: [...route.passes, pass] },
    [...first, ...margins].map(natural),
  );
}

export function inPass(value: Polynomial, { key }: Atom, number: Polynomial): Polynomial {
  return replaced(value, (atom) => (atom.key === key ? number : undefined));
}

export function mentions(value: Polynomial, { key }: Atom): boolean {
  return atomsWithin(value).some((atom) => atom.key === key);
}

export function isLinear(value: Polynomial, pass: Atom): boolean {
  const operands = atomsOf(value).flatMap((atom) =>
    'left' in atom ? [atom.left, atom.right] : [],
  );
  return ![factorOf(value, [pass]), ...operands].some((each) => mentions(each, pass));
}
