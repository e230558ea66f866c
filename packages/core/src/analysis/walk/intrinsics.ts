import { accessOf, isVectorWrite } from '../../body/operations';
import { Unprovable, type Term, type TermOf } from '../../body/syntax';
import { shapeOf } from '../../body/vectors';
import { quote } from '../../model/diagnostic';
import { integerTypeOf, type Type } from '../../model/types';
import { touch } from './access';
import { choose, convert } from './arithmetic';
import { applyToLanes, laneOf, vectorFrom } from './lanes';
import type { Value } from './values';
import { anyValue, lose, type State, type Walk } from './walk';

/** The value of a call of an intrinsic, recording what it touches. */
export function applyIntrinsic(
  walk: Walk,
  state: State,
  term: TermOf<'call'>,
  args: readonly Value[],
): Value {
  const access = accessOf(term);
  const takesPointer = term.intrinsic === 'prefetch' || term.intrinsic === 'cast';
  for (const arg of args.slice(access || takesPointer ? 1 : 0)) {
    lose(walk, arg, term, `passed to ${quote(term.name)} as a value`);
  }
  const [pointer, index] = args;
  if (term.intrinsic === 'cast' && pointer?.kind === 'pointer') {
    if (term.type)
      return { ...pointer, type: term.type, original: pointer.original ?? pointer.type };
    lose(walk, pointer, term, 'cast to a type that is not known');
  }
  if (access && pointer && index) {
    const at = access.vector?.scattered ? laneOf(walk, state, index) : index;
    const count = access.vector?.count && args.at(-1);
    const effect = isVectorWrite(term) ? 'write' : 'read';
    touch(walk, state, { site: term, access, pointer, index: at, count, effect });
  }

  const [splatted] = term.intrinsic === 'splat' ? term.args : [];
  if (splatted && args[0]) return vectorFrom(walk, state, term.type, [[splatted, args[0]]]);

  const integers = term.args.flatMap((site, position) => {
    const value = args[position];
    return value?.kind === 'integer' ? [[site, value] as const] : [];
  });
  const [first] = integers;
  const to = integerTypeOf(term.type);
  if (term.intrinsic === 'conversion' && first && to) return convert(walk, state, ...first, to);
  if (term.intrinsic === 'extreme' && integers.length === 2) {
    return choose(walk, state, term.name === 'min' ? 'min' : 'max', integers);
  }
  if (term.intrinsic === 'extreme' || term.intrinsic === 'lanewise') {
    checkWidths(
      term,
      args.map(({ type }) => type),
    );
  }
  return applyToLanes(walk, state, term, args) ?? anyValue(walk, term.type);
}

/** A compiler that accepts vectors of different widths here sizes its loads by other rules. */
export function checkWidths(at: Term, types: readonly (Type | undefined)[]): void {
  if (new Set(types.flatMap((type) => shapeOf(type)?.lanes ?? [])).size > 1) {
    throw new Unprovable('the widths of these vectors are not understood', at);
  }
}
