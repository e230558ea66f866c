// The operators and intrinsics that keep an index linear, or a share a share.
import type { Term, TermOf } from '../../body/syntax';
import type { Span } from '../../model/diagnostic';
import { holds, integer, type Relation } from '../../model/expression';
import { integerTypeOf } from '../../model/types';
import {
  constant,
  constantOf,
  dependent,
  FINISHED,
  linearOf,
  mix,
  PLAIN,
  plus,
  reduce,
  WHY,
  type Linear,
  type Meaning,
  type Setting,
  type Value,
} from './chunk-values';
import { isWide } from './passes';

export interface Chunks extends Setting {
  /** No chunk has fewer grains. */
  readonly fewest: bigint;
}

export function relationOf(operator: string): Relation | undefined {
  return /^\.?([<>]=?|[=!]=)$/.test(operator) ? (operator.replace('.', '') as Relation) : undefined;
}

/** Whether `value <relation> 0`. */
export function compares(value: bigint, relation: Relation): boolean {
  return holds({ relation, left: integer(value), right: integer(0n) }, () => undefined) === true;
}

export function binaryOf(term: TermOf<'binary'>, a: Value, b: Value, chunks: Chunks): Meaning {
  const relation = relationOf(term.operator);
  if (relation) return comparisonOf(relation, a, b, term, chunks);
  const linear = a.kind === 'linear' && b.kind === 'linear' && isWide(term.type);
  const result = linear ? linearOf(term.operator, a, b) : undefined;
  if (result && result.offset === BigInt.asIntN(32, result.offset)) return result;

  const operator = term.operator.replace('.', '');
  const isPlain = (value: Value): boolean => mix([value], term, chunks) === PLAIN;
  if (operator === '&&' && a.kind === 'order' && isPlain(b)) return { ...a, filtered: true };
  if (operator === '&&' && b.kind === 'order' && isPlain(a)) return { ...b, filtered: true };
  if (operator === '&&' || operator === '||') {
    return reduce(operator === '&&' ? 'min' : 'max', [a, b], term, chunks);
  }
  const once = chunks.place === 'once';
  if (operator === '+' || (operator === '-' && (once || b.kind !== 'share'))) {
    return reduce('sum', [a, b], term, chunks);
  }
  // A finished sum may be scaled, but an integer's quotient would be rounded in each chunk.
  const scales = operator === '*' || (operator === '/' && !isIntegral(term));
  const shared =
    (a.kind === 'share' && isPlain(b)) || (operator === '*' && b.kind === 'share' && isPlain(a));
  return once && scales && shared && chunks.reduction === 'sum'
    ? FINISHED
    : mix([a, b], term, chunks);
}

function isIntegral({ type }: Term): boolean {
  return type?.kind === 'vector' ? !type.name.startsWith('f') : integerTypeOf(type) !== undefined;
}

function comparisonOf(relation: Relation, a: Value, b: Value, at: Span, chunks: Chunks): Meaning {
  if (a.kind === 'linear' && b.kind === 'linear') {
    const difference = plus(a, b, -1n);
    const sign = signOf(difference, chunks);
    if (sign === undefined) return mix([difference], at, chunks);
    return constant(compares(sign, relation) ? 1n : 0n);
  }
  if (/[<>]/.test(relation) && (a.kind === 'share' || b.kind === 'share')) {
    const [less, more] = relation.startsWith('<') ? [a, b] : [b, a];
    return { kind: 'order', less, more };
  }
  return mix([a, b], at, chunks);
}

/** A number with the sign that the value has in every chunk, as `n - 8` is positive. */
function signOf(value: Linear, { fewest, place }: Chunks): bigint | undefined {
  if (value.ragged && place === 'tail') return undefined;
  if (value.pass || !value.grains) return constantOf(value);
  return (value.grains * (fewest - 1n) + value.offset) * value.grains > 0n
    ? value.grains
    : undefined;
}

export function intrinsicOf(term: TermOf<'call'>, args: readonly Value[], chunks: Chunks): Meaning {
  const { name, intrinsic } = term;
  const [first, second, third] = args;
  if (!first || intrinsic === 'prefetch') return PLAIN;
  if (intrinsic === 'splat' || intrinsic === 'conversion') {
    const rounds = intrinsic === 'conversion' && isIntegral(term) && chunks.reduction === 'sum';
    const exact = !rounds || term.args.every(isIntegral);
    const counts = first.kind === 'linear' && isWide(term.type) && isWide(term.args[0]?.type);
    const kept =
      first.kind === 'share' && (intrinsic === 'splat' ? chunks.place === 'once' : exact);
    if (counts || kept || constantOf(first) === 0n) return first;
  }
  if (name === 'min' || name === 'max') {
    const room = args.find((each) => each.kind === 'linear' && each.pass < 0n);
    const result = reduce(name, args, term, chunks);
    const clips = name === 'min' && args.some((each) => constantOf(each) !== undefined);
    return clips && room?.kind === 'linear' && result.kind === 'dependent'
      ? { ...result, room }
      : result;
  }
  if (name === 'reduce_min' || name === 'reduce_max') {
    return reduce(name === 'reduce_min' ? 'min' : 'max', args, term, chunks);
  }
  if (name.startsWith('reduce_add')) return reduce('sum', args, term, chunks);
  if (name === 'fma' && second && third) {
    return reduce('sum', [mix([first, second], term, chunks), third], term, chunks);
  }
  if (name === 'select' && second && third) return choiceOf(first, second, third, term, chunks);
  const rises = /^(sqrt|exp)$/.test(name) && chunks.reduction !== 'sum';
  const keeps = first.kind === 'share' && chunks.place === 'once' && (rises || name === 'shuffle');
  return keeps ? first : mix(args, term, chunks);
}

/** The value that is `a` where the condition holds, and else `b`. */
export function choiceOf(
  condition: Meaning,
  a: Value,
  b: Value,
  at: Span,
  setting: Setting,
): Meaning {
  if (condition.kind === 'order' && (!condition.filtered || b.kind === 'share')) {
    const { less, more } = condition;
    if (a.id === less.id && b.id === more.id) return reduce('min', [a, b], at, setting);
    if (a.id === more.id && b.id === less.id) return reduce('max', [a, b], at, setting);
  }
  const decider = mix([condition], at, setting);
  return decider.kind === 'dependent' ? decider : eitherOf(a, b, at, setting);
}

/** The value that is one of two, by a choice that is the same in a chunk. */
export function eitherOf(a: Meaning, b: Meaning, at: Span, setting: Setting): Meaning {
  if (a.kind === 'pointer' && b.kind === 'pointer' && a.array === b.array) return a;
  if (a.kind === 'linear' && b.kind === 'linear' && a.pass === b.pass && a.grains === b.grains) {
    const least = a.offset < b.offset ? a : b;
    if (a.offset === b.offset) return { ...a, ragged: a.ragged || b.ragged };
    if (setting.place === 'tail') return { ...least, ragged: true };
  }
  const [share, other] = a.kind === 'share' ? [a, b] : [b, a];
  if (share.kind !== 'share') return mix([a, b], at, setting);
  if (other.kind === 'share') {
    const same = share.parts.length === other.parts.length;
    if (same && share.parts.every((part, index) => part === other.parts[index])) return share;
  } else if (
    setting.place === 'once' ? startsShare(other, setting) : settles(other, share, setting)
  ) {
    return share;
  }
  return other.kind === 'dependent' ? other : dependent(at, WHY.carried);
}

/** Whether each chunk may start its share from this value. */
export function startsShare(value: Meaning, { reduction }: Setting): boolean {
  if (value.kind === 'share') return true;
  if (reduction === 'sum') return constantOf(value) === 0n;
  return reduction !== undefined && (value.kind === 'plain' || constantOf(value) !== undefined);
}

/** The `bool` that settles a reduction, whatever the other elements: `true` for "any". */
export function settlingValue({ reduction }: Setting): bigint | undefined {
  return reduction === 'max' ? 1n : reduction === 'min' ? 0n : undefined;
}

function settles(
  value: Meaning,
  { parts }: Meaning & { kind: 'share' },
  setting: Setting,
): boolean {
  const isFlag = parts.every(
    (part) => part !== 'finished' && part.type.kind === 'primitive' && part.type.name === 'bool',
  );
  const settling = settlingValue(setting);
  return isFlag && settling !== undefined && constantOf(value) === settling;
}
