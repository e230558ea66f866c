import { holds, I64 } from '../../model/expression';
import { rangeOf, type Range } from '../../model/types';
import { isNarrow, paramsOf } from '../algebra/atoms';
import { lowerBound } from '../algebra/bounds';
import { forget, guardsOf, natural } from '../algebra/claims';
import { toCondition } from '../algebra/convert';
import { assume, tighten, type Facts } from '../algebra/facts';
import {
  fromAtom,
  LEVEL,
  levelOf,
  magnitude,
  polynomial,
  subtract,
  type Polynomial,
} from '../algebra/polynomial';
import { proves } from '../algebra/prove';
import type { Term } from '../../body/syntax';
import { integerType, type Value } from './values';
import type { Limit, State, Walk } from './walk';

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
  const [below, above] = [subtract(value, range.min), subtract(range.max, value)];
  // A limit is checked in `i64`, so it cannot name the end of `u64`.
  const checkable = range.max > I64.max ? subtract(I64.max, value) : above;
  return ensure(walk, state, site, [below, above], (margin) =>
    isNarrow(range) ? undefined : farLimits(state, margin === above ? checkable : margin),
  );
}

/** Whether the facts alone show that the value is within `range`. */
export function isWithin(facts: Facts, value: Polynomial, range: Range): boolean {
  return proves(facts, subtract(value, range.min)) && proves(facts, subtract(range.max, value));
}

/** Where an overflow is undefined, it matters even in a value that no size depends on. */
export function ruleOutOverflow(
  walk: Walk,
  state: State,
  site: Term,
  value: Value | undefined,
): void {
  if (walk.program.dialect.wraps || walk.mode !== 'check' || value?.kind !== 'integer') return;
  fits(walk, state, site, value.value, rangeOf(integerType(value)));
}

/** The same for a value that the walk loses sight of, if a loop has had a part in it. */
export function ruleOutLoopOverflow(
  walk: Walk,
  state: State,
  site: Term,
  value: Value | undefined,
): void {
  if (value?.kind === 'integer' && levelOf(value.value) > LEVEL.ofParams)
    ruleOutOverflow(walk, state, site, value);
}

/** Whether the divisor is positive: by proof, or by a limit on the calls that get to divide. */
export function isDivisor(walk: Walk, state: State, site: Term, value: Polynomial): boolean {
  const margin = subtract(value, 1n);
  const positive = ensure(walk, state, site, [margin], () => {
    const least = lowerBound(state.facts, margin, { level: LEVEL.ofParams });
    if (!least || paramsOf(least).length === 0) return undefined;
    return [{ margin: least, guards: guardsOf(state.facts), near: true }];
  });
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

function ensure(
  walk: Walk,
  state: State,
  site: Term,
  margins: readonly Polynomial[],
  limitsFor: (margin: Polynomial) => Limit[] | undefined,
): boolean {
  const doubted = walk.doubted.has(site);
  if (walk.mode !== 'check' && !doubted) return true;

  const { facts } = state;
  const limits: Limit[] = [];
  for (const margin of margins.filter((each) => !proves(state.facts, each))) {
    const found = doubted ? undefined : limitsFor(margin);
    if (!found) {
      state.facts = facts;
      walk.log.push({ kind: 'miss', site });
      return false;
    }
    limits.push(...found);
  }
  for (const limit of limits) walk.log.push({ kind: 'limit', limit: { ...limit, site } });
  return true;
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
