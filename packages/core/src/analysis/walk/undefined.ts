// Operations whose result may be undefined. The compiler is free to drop a store of such a value, or
// of one that depends on it, so no out of that export counts as filled.
import { literalOf } from '../../body/operations';
import type { Statement, Term, TermOf } from '../../body/syntax';
import { termsIn } from '../../body/traverse';
import { elementOf, shapeOf } from '../../body/vectors';
import { byteSize, integerTypeOf } from '../../model/types';
import { AS_NUMBER, lowerBound, upperBound } from '../algebra/bounds';
import type { Facts } from '../algebra/facts';
import { subtract, valueOf } from '../algebra/polynomial';
import { proves } from '../algebra/prove';
import { anyReached } from './callees';
import { isSteady } from './certainty';
import type { Interval, Value } from './values';
import type { State, Walk } from './walk';

export function isShift({ operator }: TermOf<'binary'>): boolean {
  return /^\.?(<<|>>)$/.test(operator);
}

/** Whether the amount is below the width of what is shifted. Notes it if that is not proven. */
export function checkShift(
  walk: Walk,
  state: State,
  term: TermOf<'binary'>,
  amount: Interval,
): boolean {
  const defined = isBelow(state.facts, amount, widthOf(term));
  if (!defined) noteUndefined(walk);
  return defined;
}

/** Whether the index is that of a lane of the vector. Notes it if that is not proven. */
export function checkLane(walk: Walk, state: State, term: TermOf<'index'>, index: Value): boolean {
  const lanes = lanesOf(term);
  const value = index.kind === 'integer' ? index.value : undefined;
  if (isBelow(state.facts, { least: value, most: value }, lanes)) return true;
  noteUndefined(walk);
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

export function checkIntrinsic(walk: Walk, term: TermOf<'call'>): void {
  if (mayBeUndefined(term)) noteUndefined(walk);
}

/** For a function that is not walked, so that only its literals are known. */
export function checkCallee(walk: Walk, name: string): void {
  if (walk.outs.size > 0 && anyReached(walk.program, name, hasUndefined)) noteUndefined(walk);
}

function noteUndefined(walk: Walk): void {
  walk.log.push({ kind: 'exposed' });
}

function hasUndefined(statements: readonly Statement[]): boolean {
  return termsIn(statements).some(mayBeUndefined);
}

function mayBeUndefined(term: Term): boolean {
  if (term.kind === 'index') {
    return term.object.type?.kind !== 'pointer' && !isLiteralBelow(term.index, lanesOf(term));
  }
  if (term.kind === 'binary') return isShift(term) && !isLiteralBelow(term.right, widthOf(term));
  if (term.kind !== 'call') return false;
  // `narrow` converts floats too, and leaves twelve of its lanes undefined.
  if (term.intrinsic === 'narrow') return true;
  const givesIntegers = (each: Term): boolean => !!integerTypeOf(elementOf(each.type) ?? each.type);
  return term.intrinsic === 'conversion' && givesIntegers(term) && !term.args.every(givesIntegers);
}

function isLiteralBelow(term: Term, end: bigint): boolean {
  const [splatted] = term.kind === 'call' && term.intrinsic === 'splat' ? term.args : [];
  const value = literalOf(splatted ?? term);
  return value !== undefined && value >= 0n && value < end;
}

function isBelow(facts: Facts, { least, most }: Interval, end: bigint): boolean {
  return !!least && !!most && proves(facts, least) && proves(facts, subtract(end - 1n, most));
}

function lanesOf({ object }: TermOf<'index'>): bigint {
  return BigInt(shapeOf(object.type)?.lanes ?? 0);
}

function widthOf({ left: { type } }: TermOf<'binary'>): bigint {
  const integer = integerTypeOf(elementOf(type) ?? type);
  return integer ? BigInt(8 * byteSize(integer)) : 0n;
}
