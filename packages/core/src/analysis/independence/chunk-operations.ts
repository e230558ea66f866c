// The operators and intrinsics that keep an index linear, or a share a share.
import type { Term, TermOf } from '../../body/syntax';
import { holds, integer, type Relation } from '../../model/expression';
import { integerTypeOf } from '../../model/types';
import { constant, isExact, linearOf, plus, signOf, type Linear } from './chunk-linear';
import { altered, converted, FINISHED, type Share } from './chunk-shares';
import {
  choiceOf,
  constantOf,
  dependent,
  mix,
  PLAIN,
  reduce,
  WHY,
  type Meaning,
  type Setting,
  type Value,
} from './chunk-values';
import { isWide } from './passes';

export function relationOf(operator: string): Relation | undefined {
  return /^\.?([<>]=?|[=!]=)$/.test(operator) ? (operator.replace('.', '') as Relation) : undefined;
}

/** Whether `value <relation> 0`. */
export function compares(value: bigint, relation: Relation): boolean {
  return holds({ relation, left: integer(value), right: integer(0n) }, () => undefined) === true;
}

export function binaryOf(term: TermOf<'binary'>, a: Value, b: Value, setting: Setting): Meaning {
  const relation = relationOf(term.operator);
  if (relation) return comparisonOf(relation, a, b, term, setting);
  const linear = a.kind === 'linear' && b.kind === 'linear';
  const result = linear ? linearOf(term.operator, [a, b], term.type, setting) : undefined;
  if (result && result.offset === BigInt.asIntN(32, result.offset)) return result;

  const operator = term.operator.replace('.', '');
  const isPlain = (value: Value): boolean => mix([value], term, setting) === PLAIN;
  if (operator === '&&' && a.kind === 'order' && isPlain(b)) return { ...a, filtered: true };
  if (operator === '&&' && b.kind === 'order' && isPlain(a)) return { ...b, filtered: true };
  if (operator === '&&' || operator === '||') {
    return reduce(operator === '&&' ? 'min' : 'max', [a, b], term, setting);
  }
  const once = setting.place === 'once';
  if (operator === '+' || (operator === '-' && (once || b.kind !== 'share'))) {
    return reduce('sum', [a, b], term, setting);
  }
  // A finished sum may be scaled, but an integer's quotient would be rounded in each chunk.
  const scales = operator === '*' || (operator === '/' && !isIntegral(term));
  const shared =
    (a.kind === 'share' && isPlain(b)) || (operator === '*' && b.kind === 'share' && isPlain(a));
  return once && scales && shared && setting.reduction === 'sum'
    ? FINISHED
    : mix([a, b], term, setting);
}

function isIntegral({ type }: Term): boolean {
  return type?.kind === 'vector' ? !type.name.startsWith('f') : integerTypeOf(type) !== undefined;
}

/** The left side of a comparison less its right, if both are linear. */
export function differenceOf(
  { left, right }: TermOf<'binary'>,
  a: Meaning,
  b: Meaning,
  setting: Setting,
): Linear | undefined {
  if (a.kind !== 'linear' || b.kind !== 'linear') return undefined;
  return isExact(a, left.type, setting) && isExact(b, right.type, setting)
    ? plus(a, b, -1n)
    : undefined;
}

function comparisonOf(
  relation: Relation,
  a: Value,
  b: Value,
  at: TermOf<'binary'>,
  setting: Setting,
): Meaning {
  const difference = differenceOf(at, a, b, setting);
  if (difference) {
    const moves = difference.ragged && setting.place === 'tail';
    const sign = moves ? undefined : signOf(difference, setting);
    if (sign === undefined) return mix([difference], at, setting);
    if (setting.reordered && difference.grains) return PLAIN;
    return constant(compares(sign, relation) ? 1n : 0n);
  }
  if (/[<>]/.test(relation) && (a.kind === 'share' || b.kind === 'share')) {
    const [less, more] = relation.startsWith('<') ? [a, b] : [b, a];
    return { kind: 'order', less, more };
  }
  return mix([a, b], at, setting);
}

export function intrinsicOf(
  term: TermOf<'call'>,
  args: readonly Value[],
  setting: Setting,
): Meaning {
  const { name, intrinsic } = term;
  const [first, second, third] = args;
  if (!first || intrinsic === 'prefetch') return PLAIN;
  const once = setting.place === 'once';
  if (intrinsic === 'splat' || intrinsic === 'conversion') {
    if (constantOf(first) === 0n) return first;
    if (intrinsic === 'conversion') return conversionOf(term, first, setting);
    if (first.kind === 'share' && once) return { ...first, strewn: first.inChunks !== 0n };
  }
  if (name === 'min' || name === 'max') {
    const room = args.find((each) => each.kind === 'linear' && each.pass < 0n);
    const [most] = args.flatMap((each) => constantOf(each) ?? []);
    const result = reduce(name, args, term, setting);
    const clips = name === 'min' && most !== undefined && room?.kind === 'linear';
    return clips && result.kind === 'dependent' ? { ...result, clipped: { room, most } } : result;
  }
  if (name === 'reduce_min' || name === 'reduce_max') {
    return reduce(name === 'reduce_min' ? 'min' : 'max', args, term, setting);
  }
  if (name.startsWith('reduce_add')) return reduce('sum', args, term, setting);
  if (name === 'fma' && second && third) {
    return reduce('sum', [mix([first, second], term, setting), third], term, setting);
  }
  if (name === 'select' && second && third) return choiceOf(first, second, third, term, setting);
  if (first.kind !== 'share' || !once) return mix(args, term, setting);
  if (name === 'shuffle' && !third) return lanesOfShare(first, term);
  // The root of a chunk's greatest value must not be NaN, where that of all is a number.
  const rises =
    name === 'exp' || (name === 'sqrt' && (setting.reduction === 'min' || first.natural));
  if (!rises || setting.reduction === 'sum') return mix(args, term, setting);
  return altered(first) ?? dependent(term, WHY.seed);
}

/** Chunks are cut between vectors, so each lane has a share of its own. */
export function lanesOfShare(share: Share, at: Term): Meaning {
  return (share.strewn ? undefined : altered(share)) ?? dependent(at, WHY.seed);
}

function conversionOf(term: TermOf<'call'>, value: Value, setting: Setting): Meaning {
  const types = [term.args[0]?.type, term.type];
  if (
    value.kind === 'linear' &&
    types.every((each) => isWide(each) && isExact(value, each, setting))
  )
    return value;
  const { reduction } = setting;
  if (value.kind !== 'share' || !reduction) return mix([value], term, setting);
  const why =
    reduction === 'sum'
      ? "converts a sum that is not kept in the result's type"
      : 'might not keep the order of its values';
  return converted(value, types[0], types[1], reduction) ?? dependent(term, why);
}
