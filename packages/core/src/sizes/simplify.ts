import { integer } from '../model/expression';
import type { Expr } from '../model/module';
import { mayDivideByZero, paramsOf } from '../analysis/algebra/atoms';
import { assumeClaims, essential, opposite, provesClaim, keyOf } from '../analysis/algebra/claims';
import { apply, guarded, toExpr } from '../analysis/algebra/convert';
import { assume, type Facts } from '../analysis/algebra/facts';
import { fromAtom, negate, subtract, type Polynomial } from '../analysis/algebra/polynomial';
import { proves, provesAtMost } from '../analysis/algebra/prove';
import type { Need } from '../analysis/verdict';

/** More alternatives than this make a size hard to read, so their guards are let go. */
const READABLE = 4;

/** How many needs are tried in looking for one that covers another. */
const COMPARED = 32;

/**
 * One expression that is at least every need. Each step here only ever raises it, by dropping a
 * guard, or leaves it alone, by dropping a need that another covers.
 */
export function sizeOf(given: Facts, all: readonly Need[]): Expr {
  const strict = absorb(given, all).map((need) => ({
    ...need,
    guards: essential(given, need.guards),
  }));
  let needs = absorb(
    given,
    strict.map((need) => relax(given, need, strict)),
  );
  if (needs.length > READABLE) {
    needs = absorb(
      given,
      needs.map((need) => (mayDivideByZero(need.end) ? need : { ...need, guards: [] })),
    );
  }

  // Whatever is touched, these hold, and may show that a dividend is not negative.
  const domains = strict.map(({ guards }) => assumeClaims(given, guards));
  const common = strict
    .flatMap(({ guards }) => guards)
    .filter((guard) => domains.every((each) => provesClaim(each, guard)));
  const sizes = needs.map((need) =>
    guarded(given, need.guards, toExpr(assumeClaims(when(given, need), common), need.end), 0n),
  );
  const isNatural = ({ end, guards }: Need): boolean =>
    proves(assumeClaims(withNaturalParams(given, end), guards), end);
  if (!needs.some(isNatural)) sizes.push(integer(0n));
  return sizes
    .sort((a, b) => Number(a.kind === 'integer') - Number(b.kind === 'integer'))
    .reduce((left, right) => apply('max', left, right));
}

/** What is known wherever the need arises. */
function when(given: Facts, { end, guards }: Need): Facts {
  return assume(assumeClaims(given, guards), subtract(end, 1n));
}

function isCovered(facts: Facts, end: Polynomial, by: Need): boolean {
  return by.guards.every((guard) => provesClaim(facts, guard)) && provesAtMost(facts, end, by.end);
}

export function isCoveredBy(given: Facts, need: Need, others: readonly Need[]): boolean {
  const key = keyOf(need.end, need.guards);
  if (others.some(({ end, guards }) => keyOf(end, guards) === key)) return true;
  // This only chooses between two kinds of error, so it must not use up the effort of a proof.
  const facts = when({ ...given, effort: { left: Infinity } }, need);
  return facts.impossible || others.slice(0, COMPARED).some((by) => isCovered(facts, need.end, by));
}

/** Drops the needs that another covers: a SIMD loop's `n / 8 * 8` goes, and its tail's `n` stays. */
export function absorb(given: Facts, needs: readonly Need[]): Need[] {
  let kept: { need: Need; facts: Facts }[] = [];
  for (const need of new Map(needs.map((each) => [keyOf(each.end, each.guards), each])).values()) {
    const facts = when(given, need);
    if (facts.impossible || kept.some((old) => isCovered(facts, need.end, old.need))) continue;
    kept = [...kept.filter((old) => !isCovered(old.facts, old.need.end, need)), { need, facts }];
  }
  return kept.map(({ need }) => need);
}

/** Drops the guards that change nothing unless a parameter is negative: `n > 0 ? n : 0` is `n`. */
function relax(given: Facts, need: Need, all: readonly Need[]): Need {
  if (mayDivideByZero(need.end)) return need;
  const { end } = need;
  const ordinary = withNaturalParams(given, end, ...need.guards.map(({ value }) => value));
  const guards = need.guards.reduce((kept, guard) => {
    const others = kept.filter((each) => each !== guard);
    const facts = when(ordinary, { end, guards: [...others, ...opposite(guard)] });
    const idle =
      proves(facts, negate(end)) ||
      all.some((each) => each !== need && isCovered(facts, end, each));
    return idle ? others : kept;
  }, need.guards);
  return { end, guards };
}

function withNaturalParams(given: Facts, ...values: Polynomial[]): Facts {
  return assume(given, ...paramsOf(...values).map(fromAtom));
}
