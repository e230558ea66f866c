import { holds, I64 } from '../../model/expression';
import { type Range } from '../../model/types';
import { isNarrow, marginsOf, paramsOf } from '../algebra/atoms';
import { BEFORE_CALL, lowerBound } from '../algebra/bounds';
import { forget, guardsOf, natural } from '../algebra/claims';
import { toCondition } from '../algebra/convert';
import { assume, tighten, type Facts } from '../algebra/facts';
import {
  fromAtom,
  LEVEL,
  magnitude,
  polynomial,
  subtract,
  type Polynomial,
} from '../algebra/polynomial';
import { proves } from '../algebra/prove';
import type { Term } from '../../body/syntax';
import type { Limit, Obligation, State, Walk } from './walk';

/** A limit must leave room for parameters of this size, or it would refuse ordinary calls. */
const ORDINARY = 32n;

/** Whether the operand is within `range`: by proof, or by a limit far from any ordinary call. */
export function fits(
  walk: Walk,
  state: State,
  site: Term,
  value: Polynomial,
  range: Range,
): boolean {
  const [below, above] = marginsOf(value, range);
  const far =
    (unchecked: bigint): Obligation['limitsFor'] =>
    (at, margin) =>
      isNarrow(range) ? undefined : farLimits(at, subtract(margin, unchecked));
  return ensure(walk, state, [
    { site, margin: below, limitsFor: far(0n) },
    // A limit is checked in `i64`, so it cannot name the end of `u64`.
    { site, margin: above, limitsFor: far(range.max > I64.max ? range.max - I64.max : 0n) },
  ]);
}

/** Whether the facts alone show that the value is within `range`. */
export function isWithin(facts: Facts, value: Polynomial, range: Range): boolean {
  return marginsOf(value, range).every((margin) => proves(facts, margin));
}

/** Whether the divisor is positive: by proof, or by a limit on the calls that get to divide. */
export function isDivisor(walk: Walk, state: State, site: Term, value: Polynomial): boolean {
  const margin = subtract(value, 1n);
  const positive = ensure(walk, state, [{ site, margin, limitsFor: nearLimits }]);
  if (positive) state.facts = assume(state.facts, margin);
  return positive;
}

/** The parameters that `value` multiplies by. Like sizes, they may be held not to be negative. */
export function stridesOf(facts: Facts, value: Polynomial): Polynomial[] {
  const products = polynomial(value.monomials.filter(({ atoms }) => atoms.length > 1));
  return dimensionsOf(facts, products);
}

/** The parameters of `value` that may be negative. */
export function dimensionsOf(facts: Facts, value: Polynomial): Polynomial[] {
  return paramsOf(value)
    .map(fromAtom)
    .filter((each) => !proves(facts, each));
}

/** Whether all the obligations are met: each by a proof, by limits, or by its loop's induction. */
export function ensure(walk: Walk, state: State, obligations: readonly Obligation[]): boolean {
  const { facts } = state;
  const limits: Limit[] = [];
  for (const obligation of obligations) {
    const { site, margin, limitsFor } = obligation;
    const doubted = walk.doubted.has(site);
    if ((walk.mode === 'guess' && !doubted) || proves(state.facts, margin)) continue;
    const found = doubted ? undefined : limitsFor(state, margin);
    if (found) limits.push(...found.map((limit) => ({ ...limit, site })));
    else if (walk.assumed && !doubted) walk.assumed.push(obligation);
    else {
      state.facts = facts;
      return false;
    }
  }
  for (const limit of limits) walk.log.push({ kind: 'limit', limit });
  return true;
}

function nearLimits({ facts }: State, margin: Polynomial): Limit[] | undefined {
  const least = lowerBound(facts, margin, BEFORE_CALL);
  if (!least || paramsOf(least).length === 0) return undefined;
  return [{ margin: least, guards: guardsOf(facts), near: true }];
}

function farLimits(state: State, margin: Polynomial): Limit[] | undefined {
  const { facts } = state;
  const under = (strides: Polynomial[]): Limit[] | undefined => {
    const known = assume(facts, ...strides);
    const at = (level: number): Polynomial | undefined => {
      const bound = lowerBound(known, margin, { level, byType: true });
      return bound && isFar(facts, bound) ? bound : undefined;
    };
    const least = at(LEVEL.param) ?? at(LEVEL.ofParams);
    if (!least || known.impossible) return undefined;
    state.facts = known;
    return [...strides, least].map((each) => ({ margin: each, guards: guardsOf(facts) }));
  };
  return under([]) ?? under(stridesOf(facts, margin));
}

/** Tries the limit with each parameter at zero or at an ordinary size. */
function isFar(facts: Facts, margin: Polynomial): boolean {
  if (margin.monomials.some(({ coefficient }) => magnitude(coefficient) > I64.max)) return false;
  const condition = toCondition(forget(facts), natural(tighten(margin)));
  const names = paramsOf(margin).map(({ name }) => name);
  return [[], names, ...names.map((name) => [name])].every(
    (large: string[]) =>
      holds(condition, (leaf) =>
        leaf.kind === 'input' && large.includes(leaf.name) ? ORDINARY : 0n,
      ) !== false,
  );
}
