import { integer } from '../model/expression';
import type { Condition } from '../model/module';
import { mayDivideByZero } from '../analysis/algebra/atoms';
import { lowerBound } from '../analysis/algebra/bounds';
import {
  assumeClaims,
  essential,
  keyOf,
  natural,
  provesClaim,
  split,
} from '../analysis/algebra/claims';
import { guarded, toCondition, toExpr } from '../analysis/algebra/convert';
import { assume, tighten, type Facts } from '../analysis/algebra/facts';
import { LEVEL, levelOf, subtract, valueOf } from '../analysis/algebra/polynomial';
import { proves } from '../analysis/algebra/prove';
import type { Need } from '../analysis/verdict';
import type { Limit } from '../analysis/walk/walk';

/** The limit that keeps a need within the reach of its index. It is not worth any rounding. */
export function limitOn(given: Facts, { end, guards }: Need, reach: bigint): Limit {
  const exact = subtract(reach, end);
  const plain = lowerBound(assumeClaims(given, guards), exact, { level: LEVEL.param });
  return { margin: plain && (valueOf(plain) ?? 0n) >= 0n ? plain : exact, guards };
}

/** Whether a call that passes the checks of `known` is sure to be within `limit`. */
export function implies(given: Facts, known: readonly Limit[], limit: Limit): boolean {
  return proves(withLimits(assumeClaims(given, limit.guards), known), limit.margin);
}

/** The facts, and those of the limits that a call is held to wherever the facts hold. */
export function withLimits(facts: Facts, limits: readonly Limit[]): Facts {
  const checked = limits.filter(
    (each) => holdsAnywhere(each) || each.guards.every((guard) => provesClaim(facts, guard)),
  );
  return assume(facts, ...checked.map(({ margin }) => margin));
}

/** A few comparisons that together imply every limit. */
export function conditionsOf(given: Facts, all: readonly Limit[]): Condition[] {
  const parts = all.flatMap((limit) =>
    limit.near ? [limit] : split(limit.margin).map((margin) => ({ ...limit, margin })),
  );
  const limits = [
    ...new Map(parts.map((each) => [keyOf(each.margin, each.guards), each])).values(),
  ];
  let kept: Limit[] = [];
  for (const limit of limits) {
    if (!implies(given, kept, limit))
      kept = [...kept.filter((old) => !implies(given, [limit], old)), limit];
  }
  // One that was dropped may have stood in for another, outside its own guards.
  for (const limit of limits) if (!implies(given, kept, limit)) kept.push(limit);
  return kept.map((limit) => conditionOf(given, limit));
}

/** Others are only checked, or only spelled exactly, under their guards. */
function holdsAnywhere({ near, margin }: Limit): boolean {
  return !near && levelOf(margin) === LEVEL.param;
}

function needsGuards({ near, margin }: Limit): boolean {
  return near === true || mayDivideByZero(margin);
}

function conditionOf(given: Facts, limit: Limit): Condition {
  const margin = tighten(limit.margin);
  const guards = needsGuards(limit) ? essential(given, limit.guards) : [];
  const facts = assumeClaims(given, limit.guards);
  const plain = toCondition(facts, natural(margin));
  if (guards.length === 0) return plain;

  // Where a guard is false, the left side takes a value that passes.
  const { left, relation, right } = plain;
  if (right.kind === 'integer') {
    const passing = right.value + (relation === '>' ? 1n : 0n);
    return { ...plain, left: guarded(given, guards, left, passing) };
  }
  return {
    relation: '>=',
    left: guarded(given, guards, toExpr(facts, margin), 0n),
    right: integer(0n),
  };
}
