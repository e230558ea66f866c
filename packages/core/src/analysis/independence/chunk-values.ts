// What a value is to a call that has been cut into chunks, and what each operation makes of that.
import type { Span } from '../../model/diagnostic';
import type { Reduction } from '../../model/module';
import { EVEN, FAR, fixedValue, widened, type Linear, type Measures } from './chunk-linear';
import { merged, oneOf, FINISHED, type Share } from './chunk-shares';

/** What stands in the way of a split. `why` follows the text of the span, to make a sentence. */
export interface Objection {
  readonly span: Span;
  readonly why: string;
}

export type Meaning =
  /** The same in a chunk as in the whole call: it comes from scalars, or this pass's elements. */
  | { readonly kind: 'plain' }
  | Linear
  | Share
  /** A comparison with a share. One that is `filtered` may also be false for another reason. */
  | { readonly kind: 'order'; readonly less: Value; readonly more: Value; readonly filtered?: true }
  | { readonly kind: 'pointer'; readonly array: string }
  /** It differs in a chunk. A mask may still take one that is `clipped`, as `min(n - i, 8)` is. */
  | {
      readonly kind: 'dependent';
      readonly objection: Objection;
      readonly clipped?: { readonly room: Linear; readonly most: bigint };
    };

/** Two values with one `id` are equal. */
export type Value = Meaning & { readonly id: number };

export const PLAIN: Meaning = { kind: 'plain' };

export const WHY = {
  index: 'depends on the index',
  length: 'depends on the length',
  carried: 'depends on other elements',
  repeated: 'would be added once for each chunk',
  seed: 'starts from first elements that the loop treats otherwise',
} as const;

export function constantOf(value: Meaning | undefined): bigint | undefined {
  return value?.kind === 'linear' ? fixedValue(value) : undefined;
}

export function dependent(span: Span, why: string): Meaning {
  return { kind: 'dependent', objection: { span, why } };
}

/** Where in the export a value is worked out. */
export interface Setting extends Measures {
  readonly reduction?: Reduction;
  /** `once` is outside every loop over the elements. A `tail` runs only in the last chunk. */
  readonly place: 'once' | 'pass' | 'tail';
  /** The call is not cut, but its elements come in another order. So its length may be any. */
  readonly reordered?: boolean;
}

/** Why the value may not be stored or tested, if it may not. `at` is the term that has it. */
export function objectionTo(value: Meaning, at: Span, { place }: Setting): Objection | undefined {
  switch (value.kind) {
    case 'plain':
      return undefined;
    case 'dependent':
      return value.objection;
    case 'linear':
      if (value.pass) return { span: at, why: WHY.index };
      // The last chunk has the same tail as the whole call.
      if (!value.grains && (!value.ragged || place === 'tail')) return undefined;
      return { span: at, why: place === 'tail' ? WHY.index : WHY.length };
    case 'pointer':
      return { span: at, why: 'takes a pointer where it cannot be followed' };
    default:
      return { span: at, why: WHY.carried };
  }
}

/** The result of any operation about which no more is known. */
export function mix(values: readonly Meaning[], at: Span, setting: Setting): Meaning {
  const [objection] = values.flatMap((each) => objectionTo(each, at, setting) ?? []);
  return objection ? { kind: 'dependent', objection } : PLAIN;
}

const MOST_PARTS = 64;

/** The sum, the least or the greatest of values. It is a share if that is the export's reduction. */
export function reduce(
  by: Reduction,
  values: readonly Meaning[],
  at: Span,
  setting: Setting,
): Meaning {
  const shares = values.filter((each) => each.kind === 'share');
  const others = values.filter(({ kind }) => kind !== 'share');
  const share = shares.length > 0 ? shares.reduce(merged) : undefined;
  if (!share || share.parts.length > MOST_PARTS) return mix(values, at, setting);
  const rest = mix(others, at, setting);
  if (rest.kind === 'dependent') return rest;
  const { reduction } = setting;
  if (by !== reduction)
    return dependent(at, reduction ? `is no \`${reduction}\` of elements` : WHY.carried);
  if (by === 'sum' && setting.place === 'once' && others.some((each) => constantOf(each) !== 0n)) {
    return dependent(at, WHY.repeated);
  }
  return setting.place === 'once' ? { ...share, parts: FINISHED.parts } : share;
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
    const { less, more, filtered } = condition;
    const isOf = (first: Value, second: Value): boolean => a.id === first.id && b.id === second.id;
    const by = isOf(less, more) ? 'min' : isOf(more, less) ? 'max' : undefined;
    const chosen = by && reduce(by, [a, b], at, setting);
    if (chosen) return filtered ? eitherOf(chosen, b, at, setting) : chosen;
  }
  const decider = mix([condition], at, setting);
  return decider.kind === 'dependent' ? decider : eitherOf(a, b, at, setting);
}

/** The value that is one of two, by a choice that is the same in a chunk. */
export function eitherOf(a: Meaning, b: Meaning, at: Span, setting: Setting): Meaning {
  if (a.kind === 'pointer' && b.kind === 'pointer' && a.array === b.array) return a;
  if (a.kind === 'linear' && b.kind === 'linear' && a.pass === b.pass && a.grains === b.grains) {
    const [least, most] = a.offset < b.offset ? [a, b] : [b, a];
    if (a.offset === b.offset) return (a.ragged ?? b.ragged) ? widened(a, b) : a;
    // A counter of a tail may go on for any number of passes.
    const endless = { ...most, ragged: { ...(most.ragged ?? EVEN), max: FAR } };
    if (setting.place === 'tail') return widened(least, endless);
  }
  const [share, other] = a.kind === 'share' ? [a, b] : [b, a];
  if (share.kind !== 'share') return mix([a, b], at, setting);
  const once = setting.place === 'once';
  const stands = once ? startsShare(other, setting) : settles(other, share, setting);
  const bare = stands ? { ...shareOf(other), parts: share.parts } : undefined;
  const alternative = other.kind === 'share' ? other : bare;
  const either = alternative && oneOf(share, alternative);
  if (either) return either;
  return other.kind === 'dependent' ? other : dependent(at, WHY.carried);
}

/** Whether each chunk may start its share from this value. */
export function startsShare(value: Meaning, { reduction }: Setting): boolean {
  if (value.kind === 'share') return true;
  if (reduction === 'sum') return constantOf(value) === 0n;
  return reduction !== undefined && (value.kind === 'plain' || constantOf(value) !== undefined);
}

/** The share that an accumulator has, if it holds such a value. */
export function shareOf(start: Meaning): Share {
  return start.kind === 'share' ? start : { ...FINISHED, natural: constantOf(start) === 0n };
}

/** The `bool` that settles a reduction, whatever the other elements: `true` for "any". */
export function settlingValue({ reduction }: Setting): bigint | undefined {
  return reduction === 'max' ? 1n : reduction === 'min' ? 0n : undefined;
}

function settles(value: Meaning, { parts }: Share, setting: Setting): boolean {
  const isFlag =
    parts.length > 0 &&
    parts.every(
      (part) => part !== 'finished' && part.type.kind === 'primitive' && part.type.name === 'bool',
    );
  const settling = settlingValue(setting);
  return isFlag && settling !== undefined && constantOf(value) === settling;
}
