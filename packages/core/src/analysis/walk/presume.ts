// An offset, a mask or a capacity is seldom negative. A proof may presume so under a limit, since a
// call that breaks it goes to the twin.
import type { Term } from '../../body/syntax';
import { mayDivideByZero } from '../algebra/atoms';
import { BEFORE_CALL, lowerBound } from '../algebra/bounds';
import { guardsOf, split } from '../algebra/claims';
import { assume, tighten, type Facts } from '../algebra/facts';
import { fromAtom, topAtom, type Polynomial } from '../algebra/polynomial';
import { proves } from '../algebra/prove';
import type { Limit, State, Walk } from './walk';

const sites = new WeakMap<Term, Map<string, Term>>();

/** A stand-in for the term, so that one presumption about it can be doubted by itself. */
export function siteFor(term: Term, role: string): Term {
  const known = sites.get(term) ?? new Map<string, Term>();
  const site = known.get(role) ?? { ...term };
  sites.set(term, known.set(role, site));
  return site;
}

/** Whether the value is not negative: by proof, or by limits that ordinary calls meet. */
export function presume(walk: Walk, state: State, site: Term, value: Polynomial): boolean {
  if (proves(state.facts, value)) return true;
  if (walk.doubted.has(site)) return false;
  const limits = limitsToBeNatural(state.facts, value);
  if (!limits) return false;
  for (const limit of limits) walk.log.push({ kind: 'limit', limit: { ...limit, site } });
  state.facts = assume(state.facts, ...limits.map(({ margin }) => margin), value);
  return true;
}

/** Limits under which the value is not negative, unless they would hold a parameter down. */
export function limitsToBeNatural(facts: Facts, value: Polynomial): Limit[] | undefined {
  const least = lowerBound(facts, value, BEFORE_CALL);
  if (!least || mayDivideByZero(least)) return undefined;
  const margins = split(least)
    .filter((each) => !proves(facts, each))
    .map(tighten);
  if (!margins.every(canRise) || assume(facts, ...margins).impossible) return undefined;
  return margins.map((margin) => ({ margin, guards: guardsOf(facts), near: !isParam(margin) }));
}

function canRise({ monomials }: Polynomial): boolean {
  return monomials.some(({ coefficient, atoms }) => coefficient > 0n && atoms.length > 0);
}

function isParam(margin: Polynomial): boolean {
  const atom = topAtom(margin);
  return atom?.kind === 'param' && fromAtom(atom).key === margin.key;
}
