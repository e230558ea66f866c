import { scaleOf, type Access } from '../../body/operations';
import { byteSize, rangeOf } from '../../model/types';
import { mayDivideByZero, paramsOf } from '../algebra/atoms';
import { lowerBound, settle, upperBound } from '../algebra/bounds';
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
import { integerType, signedOf, type Value } from './values';
import type { Obstacle } from '../verdict';
import { worstCaseOf } from './certainty';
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

const BEFORE_CALL = { level: LEVEL.ofParams };
const BY_DATA = 'the index depends on what an array holds';

/** Records how many elements a pointer needs for one access, or why that cannot be said. */
export function touch(walk: Walk, state: State, touched: Touch): void {
  const { site: at, access, pointer, index, effect } = touched;
  if (pointer.kind !== 'pointer') hazard(walk, state, at, 'where a pointer came from is not known');
  if (pointer.kind !== 'pointer' || walk.mode !== 'check' || state.facts.impossible) return;
  const { param } = pointer;
  if (effect === 'read') walk.log.push({ kind: 'exposed', param });
  else walk.log.push({ kind: 'write', param });

  if (access.vector?.scattered) {
    obstruct(walk, pointer, { reason: BY_DATA, span: at, data: true });
    return;
  }
  const scale = BigInt(Math.floor(scaleOf(access) ?? 0));
  if (index.kind !== 'integer' || !scale) {
    const reason = scale ? 'the index is not understood' : "the vector's type is not known";
    obstruct(walk, pointer, { reason, span: at });
    return;
  }
  const type = integerType(index);
  const first = dependsOnData(index.value)
    ? observe(walk, state, at, index.value, rangeOf(type))
    : index.value;
  const { width, exact, limits } = widthOf(walk, state, touched);
  const end = multiply(add(first, width), scale);
  const facts = assume(state.facts, ...limits.map(({ margin }) => margin), subtract(width, 1n));
  // Even where they leave nothing to touch, since that is their doing.
  for (const limit of limits) walk.log.push({ kind: 'limit', limit: { ...limit, param } });
  if (facts.impossible) return;

  const found = bound(facts, first, end, []) ?? bound(facts, first, end, stridesOf(facts, first));
  const worstCase = worstCaseOf(walk, state, end) ?? (exact ? undefined : 'path');
  const common = { param, worstCase, element: end.key };
  if (!found) {
    const obstacle = { ...explain(facts, first), span: at };
    judge(walk, { kind: 'unbounded', ...common, obstacle, guards: guardsOf(facts) });
    return;
  }

  // Every index is extended by its sign, so it must fit the signed type of its width.
  const signed = signedOf(type);
  const reach = rangeOf(signed).max + (byteSize(signed) < 4 ? 1n : 0n);
  if ((valueOf(found.end) ?? 0n) > reach) {
    obstruct(walk, pointer, { reason: `the index does not fit \`${signed}\``, span: at });
    return;
  }
  const strides = found.strides.map((margin) => ({ margin, guards: guardsOf(facts) }));
  for (const limit of strides) walk.log.push({ kind: 'limit', limit: { ...limit, param } });
  const need = { end: found.end, guards: guardsOf(found.facts) };
  judge(walk, { kind: 'bounded', ...common, site: at, need, reach });

  if (effect === 'write' && exact && scale === 1n && walk.outs.has(param)) {
    state.written = withStretch(state.facts, state.written, { param, from: first, to: end });
  }
}

/** A masked access touches `count` lanes, but all of them if `count` is negative. */
function widthOf(
  walk: Walk,
  state: State,
  { access: { vector }, count }: Touch,
): { width: Polynomial; exact: boolean; limits: Limit[] } {
  const lanes = constant(BigInt(vector?.shape?.lanes ?? 1));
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

function bound(
  given: Facts,
  first: Polynomial,
  end: Polynomial,
  strides: readonly Polynomial[],
): { end: Polynomial; facts: Facts; strides: readonly Polynomial[] } | undefined {
  const facts = assume(given, ...strides);
  const most =
    !facts.impossible && proves(facts, first) ? upperBound(facts, end, BEFORE_CALL) : undefined;
  return most && { end: portable(facts, settle(facts, most)), facts, strides };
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
