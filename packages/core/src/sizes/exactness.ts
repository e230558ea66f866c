// Whether a call may be refused for a size, or for a limit. It may only if it would surely go wrong,
// so this takes a proof too. Without one, the call goes to the twin.
import { divisorsOf, floor, paramsOf } from '../analysis/algebra/atoms';
import { oneHolds } from '../analysis/algebra/cases';
import {
  assumeClaims,
  keyOf,
  natural,
  opposite,
  provesClaim,
  type Claim,
} from '../analysis/algebra/claims';
import { branchesOf, waysOf, type Branch } from '../analysis/algebra/convert';
import { assume, type Facts } from '../analysis/algebra/facts';
import {
  add,
  factorOf,
  fromAtom,
  LEVEL,
  levelOf,
  negate,
  polynomial,
  substitute,
  subtract,
  valueOf,
  ZERO,
  type Atom,
  type Polynomial,
} from '../analysis/algebra/polynomial';
import { extreme, proves } from '../analysis/algebra/prove';
import type { Subject } from '../analysis/subject';
import type { Verdict } from '../analysis/verdict';
import { inPass, isLinear, mentions } from '../analysis/walk/route';
import type { Limit } from '../analysis/walk/walk';
import { Unprovable } from '../body/syntax';
import { negate as broken } from '../model/expression';
import { LIMITS } from '../model/limits';
import type { Condition, Expr } from '../model/module';
import { LENGTH_NAMES } from '../model/names';
import { withLimits } from './conditions';

export type Bounded = Verdict & { readonly kind: 'bounded' };

/** No array has more elements than this in an ordinary call. */
export const FAR = 1_000_000_000n;

/** Whether every call within the limits touches the last of `size` elements, by one of the accesses. */
export function isExact(
  subject: Subject,
  size: Expr,
  accesses: readonly Bounded[],
  limits: readonly Limit[],
): boolean {
  return withinEffort(subject, (given) => {
    const branches = alternativesOf(size, subject);
    if (!branches) return false;
    const valid = assume(given, ...dimensionsOf(subject, branches));
    const sure = furthest(
      accesses.flatMap((each) => (each.worstCase ? [] : lastTouch(valid, each))),
    );
    return branches.every(({ claims, value }) => {
      const taken = withLimits(assumeClaims(valid, claims), limits);
      if (!divisorsOf(value).every((each) => proves(taken, subtract(each, 1n)))) return false;
      const ways = sure.map((each) => [...each.claims, natural(subtract(each.value, value))]);
      return oneHolds(assume(taken, subtract(value, 1n)), [...ways, [natural(negate(value))]]);
    });
  });
}

/**
 * Whether only a call with a negative length or dimension, or with more than a billion elements
 * along one or in all, breaks the limit. `sizes` are the exact ones.
 */
export function isFar(subject: Subject, limit: Condition, sizes: readonly Expr[]): boolean {
  const { right } = limit;
  if (right.kind !== 'integer' || (right.value <= FAR && right.value >= -FAR)) return false;
  return withinEffort(subject, (given) => {
    const bySize = sizes.map((each) => alternativesOf(each, subject) ?? []);
    const branches = bySize.flat();
    const extents = paramsOf(...branches.map(({ value }) => growingPart(value))).map(fromAtom);
    // An array has its shape even if another's axis is empty, but not if a mode leaves it unused.
    const isOfExtents = ({ value }: Claim): boolean =>
      paramsOf(value).every((atom) => extents.some((each) => mentions(each, atom)));
    const used = branches.filter(({ claims }) => claims.every(isOfExtents));
    const own = paramsOf(...used.map(({ value }) => growingPart(value)));
    // The `at` of `max(at + 1, 9)` is no extent of the array, and may well be negative.
    const isExtent = (atom: Atom): boolean =>
      bySize.some(
        (size) =>
          size.some(({ value }) => mentions(value, atom)) &&
          size.every(
            ({ claims, value }) =>
              valueOf(value) === 0n ||
              [value, ...claims.map((each) => each.value)].some((each) => mentions(each, atom)),
          ),
      );
    const ordinary = assume(
      given,
      ...dimensionsOf(subject, branches),
      ...own.filter(isExtent).map(fromAtom),
      ...own.map((each) => subtract(FAR, fromAtom(each))),
      ...used.map(({ value }) => subtract(FAR, value)),
    );
    const ways = ordinary.impossible ? undefined : waysOf(broken(limit), subject.integers);
    const fails = (claim: Claim): boolean =>
      opposite(claim).every((each) => provesClaim(ordinary, each));
    return !!ways?.every(
      ({ claims }) => claims.some(fails) || assumeClaims(ordinary, claims).impossible,
    );
  });
}

/** Each question has an effort of its own, and the answer to one that is too hard is no. */
function withinEffort({ given }: Subject, question: (given: Facts) => boolean): boolean {
  try {
    return question({ ...given, effort: { left: LIMITS.proofSteps / 10 } });
  } catch (error) {
    if (error instanceof Unprovable) return false;
    throw error;
  }
}

/** The size is the greatest of those whose claims hold. */
function alternativesOf(size: Expr, subject: Subject): Branch[] | undefined {
  if (size.kind !== 'binary' || size.operator !== 'max') return branchesOf(size, subject.integers);
  const [left, right] = [size.left, size.right].map((each) => alternativesOf(each, subject));
  return left && right && [...left, ...right];
}

/** What no valid call makes negative: a length, and a parameter that a size multiplies by another. */
function dimensionsOf({ integers }: Subject, sizes: readonly Branch[]): Polynomial[] {
  const lengths = [...integers].flatMap(([name, value]) => (LENGTH_NAMES.has(name) ? value : []));
  const products = sizes.flatMap(({ value }) => value.monomials.filter(({ atoms }) => atoms[1]));
  return [...lengths, ...paramsOf(...products.map((each) => polynomial([each]))).map(fromAtom)];
}

/** The parts of a size that it grows with, without end. */
function growingPart({ monomials }: Polynomial): Polynomial {
  const grows = (atom: Atom): boolean =>
    atom.kind === 'param' || (atom.kind === 'quotient' && !!valueOf(atom.right));
  return polynomial(monomials.filter((each) => each.coefficient > 0n && each.atoms.every(grows)));
}

/** The access in the passes where it likely goes furthest: any call that meets the claims makes it. */
function lastTouch(facts: Facts, { end, route }: Bounded): Branch[] {
  let touch: Branch = { claims: route.claims, value: end };
  for (const pass of route.passes.toReversed()) {
    const number = bestPass(facts, touch, pass);
    const then = (value: Polynomial): Polynomial => inPass(value, pass, number);
    const claims = touch.claims.map((claim) => ({ ...claim, value: then(claim.value) }));
    touch = { claims: [...claims, natural(number)], value: then(touch.value) };
  }
  const claims = touch.claims.filter((claim) => !provesClaim(facts, claim));
  const values = [touch.value, ...claims.map(({ value }) => value)];
  return values.every((each) => levelOf(each) <= LEVEL.ofParams) ? [{ ...touch, claims }] : [];
}

/** The last pass that the claims allow, or the first if the access does not move up. Any is sound. */
function bestPass(facts: Facts, { claims, value }: Branch, pass: Atom): Polynomial {
  const rises = mentions(value, pass) && (valueOf(factorOf(value, [pass])) ?? 0n) >= 0n;
  const ends = claims.flatMap((claim) => {
    const slope = valueOf(factorOf(claim.value, [pass]));
    if (!slope || slope < 0n !== rises || claim.kind !== 'natural' || !isLinear(claim.value, pass))
      return [];
    const room = substitute(claim.value, pass, ZERO);
    return rises ? floor(room, -slope) : floor(add(negate(room), slope - 1n), slope);
  });
  const [first = ZERO, ...others] = rises ? ends : [ZERO, ...ends];
  return others.reduce((a, b) => extreme(facts, rises ? 'min' : 'max', a, b), first);
}

/** Of those that have the same claims, as in an unrolled loop, only the furthest matters. */
function furthest(touches: readonly Branch[]): Branch[] {
  const kept = new Map<string, Branch>();
  for (const touch of touches) {
    const moving = polynomial(touch.value.monomials.filter(({ atoms }) => atoms.length > 0));
    const key = keyOf(moving, touch.claims);
    const other = kept.get(key);
    if (!other || (valueOf(subtract(touch.value, other.value)) ?? 0n) > 0n) kept.set(key, touch);
  }
  return [...kept.values()].reverse();
}
