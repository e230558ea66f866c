import type { Access } from '../../body/operations';
import { pointeeOf, primitive } from '../../body/vectors';
import { I64 } from '../../model/expression';
import { byteSize, rangeOf } from '../../model/types';
import { floor, isNarrow, mayDivideByZero, paramsOf } from '../algebra/atoms';
import { BEFORE_CALL, lowerBound, settle, upperBound } from '../algebra/bounds';
import { assumeClaims, forget, guardsOf, natural } from '../algebra/claims';
import { toCondition } from '../algebra/convert';
import { assume, tighten, type Facts } from '../algebra/facts';
import {
  add,
  constant,
  dependsOnData,
  LEVEL,
  levelOf,
  multiply,
  subtract,
  valueOf,
  type Polynomial,
} from '../algebra/polynomial';
import { extreme, proves, provesAtMost } from '../algebra/prove';
import type { Term } from '../../body/syntax';
import { observe } from './arithmetic';
import { limitsToBeNatural } from './presume';
import { provided } from './route';
import { integerType, signedOf, type PointerValue, type Value } from './values';
import type { Obstacle } from '../verdict';
import { isSteady, worstCaseOf } from './certainty';
import { hazard, judge, obstruct, type Limit, type State, type Walk } from './walk';
import { dimensionsOf, fits, stridesOf } from './wrapping';
import { withStretch } from './written';

/** An access, and the values of its parts. */
export interface Touch {
  readonly site: Term;
  readonly access: Access;
  readonly pointer: Value;
  readonly index: Value;
  readonly count?: Value;
  /** `patch` writes only a part of an element. */
  readonly effect: 'read' | 'write' | 'patch';
}

/** An access steps by `bytes`, through an array whose elements have `unit` bytes. */
interface Scale {
  readonly bytes: bigint;
  readonly unit: bigint;
}

const BY_DATA = 'the index depends on what an array holds';

/** Records how many elements a pointer needs for one access, or why that cannot be said. */
export function touch(walk: Walk, state: State, touched: Touch): void {
  const { site: at, access, pointer, index, effect } = touched;
  if (pointer.kind !== 'pointer') hazard(walk, state, at, 'where a pointer came from is not known');
  if (pointer.kind !== 'pointer' || walk.mode !== 'check' || state.facts.impossible) return;
  const { param } = pointer;
  walk.log.push({ kind: effect === 'read' ? 'exposed' : 'write', param });

  const scale = scaleOf(access, pointer);
  if (index.kind !== 'integer' || !scale) {
    const what = access.vector ? 'vector' : 'element';
    const reason = scale ? 'the index is not understood' : `the ${what}'s type is not known`;
    obstruct(walk, pointer, { reason, span: at });
    return;
  }
  const type = integerType(index);
  const first = dependsOnData(index.value)
    ? observe(walk, state, at, index.value, rangeOf(type))
    : index.value;
  const { width, exact, limits } = widthOf(walk, state, touched);
  const end = add(first, width);
  const facts = assume(state.facts, ...limits.map(({ margin }) => margin), subtract(width, 1n));
  // Even where they leave nothing to touch, since that is their doing.
  for (const limit of limits) walk.log.push({ kind: 'limit', limit: { ...limit, param } });
  if (facts.impossible) return;

  const found = bound(facts, first, end, []) ?? boundWithinLimits(walk, facts, first, end);
  // A need says in which calls it applies, but not in which passes of a loop.
  const mayBeEmpty = levelOf(width) > LEVEL.ofParams && !proves(state.facts, subtract(width, 1n));
  const worstCase = worstCaseOf(walk, state, end) ?? (exact && !mayBeEmpty ? undefined : 'path');
  const route = valueOf(width)
    ? state.route
    : provided(state.route, [natural(subtract(width, 1n))]);
  const { trail } = state;
  const footprint =
    scale.bytes === scale.unit ? { first, end, reads: effect === 'read', facts, trail } : undefined;
  const common = { param, worstCase, element: inElements(end, scale).key, footprint };
  if (!found) {
    const isSure = route.chances + route.claims.length === 0 && exact;
    const certain = isSure && levelOf(first) === LEVEL.param;
    judge(walk, {
      kind: 'unbounded',
      ...common,
      obstacle: { ...explain(facts, first), certain, span: at },
    });
    return;
  }

  // An index of 32 bits or more is extended by its sign, even if it is unsigned.
  const held = isNarrow(rangeOf(type)) ? type : signedOf(type);
  const furthest = rangeOf(held).max + (isNarrow(rangeOf(type)) ? (valueOf(width) ?? 1n) : 0n);
  if ((valueOf(found.end) ?? 0n) > furthest) {
    obstruct(walk, pointer, { reason: `the index does not fit \`${held}\``, span: at });
    return;
  }
  for (const limit of found.limits) walk.log.push({ kind: 'limit', limit: { ...limit, param } });
  const need = { end: inElements(found.end, scale), guards: guardsOf(found.facts) };
  const scaled = (furthest * scale.bytes) / scale.unit;
  judge(walk, {
    kind: 'bounded',
    ...common,
    site: at,
    need,
    end: inElements(end, scale),
    steady: isSteady(walk, end),
    route,
    reach: scaled < I64.max ? scaled : I64.max,
  });

  const plain = !pointer.original && scale.bytes === scale.unit && !access.vector?.scattered;
  if (effect !== 'write' || !exact || !plain || !footprint) return;
  state.trail = { kind: 'write', before: trail, facts: state.facts, param, footprint };
  if (walk.outs.has(param)) {
    state.written = withStretch(state.facts, state.written, { param, from: first, to: end });
  }
}

function scaleOf({ vector }: Access, { type, original }: PointerValue): Scale | undefined {
  if (!vector && !original) return { bytes: 1n, unit: 1n };
  const step = vector ? vector.shape && primitive(vector.shape.element) : pointeeOf(type);
  const [bytes, unit] = [step, pointeeOf(original ?? type)].map((each) =>
    each?.kind === 'primitive' ? BigInt(byteSize(each.name)) : undefined,
  );
  return bytes && unit ? { bytes, unit } : undefined;
}

/** The array's elements that so many of the access's take up, the last perhaps in part. */
function inElements(count: Polynomial, { bytes, unit }: Scale): Polynomial {
  return bytes === unit ? count : floor(add(multiply(count, bytes), unit - 1n), unit);
}

/** A masked access touches `count` lanes, but all of them if `count` is negative. */
function widthOf(
  walk: Walk,
  state: State,
  { access: { vector }, count }: Touch,
): { width: Polynomial; exact: boolean; limits: Limit[] } {
  const lanes = constant(BigInt(vector?.scattered ? 1 : (vector?.shape?.lanes ?? 1)));
  const site = vector?.count;
  if (!site || !count) return { width: lanes, exact: true, limits: [] };

  const all = { width: lanes, exact: false, limits: [] };
  if (count.kind !== 'integer') return all;
  const dimensions = proves(state.facts, count.value) ? [] : dimensionsOf(state.facts, count.value);
  const facts = assume(state.facts, ...dimensions);
  if (facts.impossible || !proves(facts, count.value)) return all;
  if (!fits(walk, { ...state, facts }, site, count.value, rangeOf(signedOf(integerType(count)))))
    return all;
  const limits = dimensions.map((margin) => ({ margin, guards: guardsOf(state.facts) }));
  return { width: extreme(facts, 'min', count.value, lanes), exact: true, limits };
}

interface Bound {
  readonly end: Polynomial;
  readonly facts: Facts;
  readonly limits: readonly Limit[];
}

function bound(
  given: Facts,
  first: Polynomial,
  end: Polynomial,
  limits: readonly Limit[],
): Bound | undefined {
  const facts = assume(given, ...limits.map(({ margin }) => margin));
  const most =
    !facts.impossible && proves(facts, first) ? upperBound(facts, end, BEFORE_CALL) : undefined;
  return most && { end: portable(facts, settle(facts, most)), facts, limits };
}

/** Tries with strides that are not negative, and then with such an offset too. */
function boundWithinLimits(
  walk: Walk,
  facts: Facts,
  first: Polynomial,
  end: Polynomial,
): Bound | undefined {
  const margins = stridesOf(facts, first);
  const strides = margins.map((margin) => ({ margin, guards: guardsOf(facts) }));
  const found = bound(facts, first, end, strides);
  if (found || !walk.thorough) return found;
  const offsets = limitsToBeNatural(assume(facts, ...margins), first);
  // The strides are among their guards, which is enough: a call must meet those limits too.
  return offsets && bound(facts, first, end, [...strides, ...offsets]);
}

/**
 * A need keeps only the facts about parameters. `n / 8 * 8 + 1` is at most `n` where a tail runs,
 * but not elsewhere, so there the plain `n` is the better bound.
 */
function portable(facts: Facts, exact: Polynomial): Polynomial {
  if (levelOf(exact) === LEVEL.param || mayDivideByZero(exact)) return exact;
  const elsewhere = assumeClaims(forget(facts), guardsOf(facts));
  const [plain, general] = [facts, elsewhere].map((each) =>
    upperBound(each, exact, { level: LEVEL.param }),
  );
  return !plain || plain.key === general?.key || provesAtMost(elsewhere, exact, plain)
    ? exact
    : plain;
}

function explain(given: Facts, first: Polynomial): Obstacle {
  if (dependsOnData(first)) return { reason: BY_DATA, data: true };
  const facts = assume(given, ...stridesOf(given, first));
  const least = lowerBound(facts, first, BEFORE_CALL);
  if (!least || proves(facts, first)) return { reason: 'no bound on the index was found' };
  const remedy =
    paramsOf(least).length > 0 ? toCondition(facts, natural(tighten(least))) : undefined;
  return { reason: 'the index may be negative', remedy };
}
