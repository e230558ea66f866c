// What a value is to a call that has been cut into chunks, and what each operation makes of that.
import type { Span } from '../../model/diagnostic';
import type { Reduction } from '../../model/module';
import type { Slot } from '../../body/syntax';

/** What stands in the way of a split. `why` follows the text of the span, to make a sentence. */
export interface Objection {
  readonly span: Span;
  readonly why: string;
}

/**
 * An integer that is `pass * p + grains * g + offset`, in pass `p` over a chunk of `g` grains. A
 * grain is what each chunk but the last is a multiple of.
 */
export interface Linear {
  readonly kind: 'linear';
  readonly pass: bigint;
  readonly grains: bigint;
  readonly offset: bigint;
  /** In the last chunk, it also depends on what is left after the whole grains. */
  readonly ragged: boolean;
}

export type Meaning =
  /** The same in a chunk as in the whole call: it comes from scalars, or this pass's elements. */
  | { readonly kind: 'plain' }
  | Linear
  /** The chunk's share of the reduction. `parts` has the accumulators that it is made of. */
  | { readonly kind: 'share'; readonly parts: readonly (Slot | 'finished')[] }
  /** A comparison with a share. One that is `filtered` may also be false for another reason. */
  | { readonly kind: 'order'; readonly less: Value; readonly more: Value; readonly filtered?: true }
  | { readonly kind: 'pointer'; readonly array: string }
  /** It differs in a chunk. `room` is the `n - i` in `min(n - i, 8)`, which a mask may still take. */
  | { readonly kind: 'dependent'; readonly objection: Objection; readonly room?: Linear };

/** Two values with one `id` are equal. */
export type Value = Meaning & { readonly id: number };

export const PLAIN: Meaning = { kind: 'plain' };
export const FINISHED: Meaning = { kind: 'share', parts: ['finished'] };

export const WHY = {
  index: 'depends on the index',
  length: 'depends on the length',
  carried: 'depends on other elements',
} as const;

export function constant(offset: bigint): Linear {
  return { kind: 'linear', pass: 0n, grains: 0n, offset, ragged: false };
}

export function constantOf(value: Meaning | undefined): bigint | undefined {
  const fixed = value?.kind === 'linear' && !value.pass && !value.grains && !value.ragged;
  return fixed ? value.offset : undefined;
}

export function dependent(span: Span, why: string): Meaning {
  return { kind: 'dependent', objection: { span, why } };
}

export function plus(a: Linear, b: Linear, times = 1n): Linear {
  return {
    kind: 'linear',
    pass: a.pass + times * b.pass,
    grains: a.grains + times * b.grains,
    offset: a.offset + times * b.offset,
    ragged: a.ragged || b.ragged,
  };
}

/** Rounds down, where the divisor is positive. */
export function floorOf(dividend: bigint, divisor: bigint): bigint {
  return dividend / divisor - (dividend % divisor < 0n ? 1n : 0n);
}

/** Undefined where the result is not linear. */
export function linearOf(operator: string, a: Linear, b: Linear): Linear | undefined {
  const [left, right] = [constantOf(a), constantOf(b)];
  if (operator === '+' || operator === '-') return plus(a, b, operator === '+' ? 1n : -1n);
  if (operator === '*' && left !== undefined) return plus(constant(0n), b, left);
  if (operator === '*' && right !== undefined) return plus(constant(0n), a, right);
  if ((operator !== '/' && operator !== '%') || right === undefined || right <= 0n)
    return undefined;
  const natural = a.pass >= 0n && (a.grains > 0n || (a.grains === 0n && a.offset >= 0n));
  if (!natural || a.pass % right !== 0n || a.grains % right !== 0n) return undefined;
  const quotient: Linear = {
    kind: 'linear',
    pass: a.pass / right,
    grains: a.grains / right,
    offset: floorOf(a.offset, right),
    ragged: a.ragged || a.grains !== 0n,
  };
  return operator === '/' ? quotient : plus(a, quotient, -right);
}

/** Where in the export a value is worked out. */
export interface Setting {
  readonly reduction?: Reduction;
  /** `once` is outside every loop over the elements. A `tail` runs only in the last chunk. */
  readonly place: 'once' | 'pass' | 'tail';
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

/** The sum, the least or the greatest of values. It is a share if that is the export's reduction. */
export function reduce(
  by: Reduction,
  values: readonly Meaning[],
  at: Span,
  setting: Setting,
): Meaning {
  const parts = values.flatMap((each) => (each.kind === 'share' ? each.parts : []));
  const others = values.filter(({ kind }) => kind !== 'share');
  if (parts.length === 0 || parts.length > MOST_PARTS) return mix(values, at, setting);
  const rest = mix(others, at, setting);
  if (rest.kind === 'dependent') return rest;
  const { reduction } = setting;
  if (by !== reduction)
    return dependent(at, reduction ? `is no \`${reduction}\` of elements` : WHY.carried);
  if (by === 'sum' && setting.place === 'once' && others.some((each) => constantOf(each) !== 0n)) {
    return dependent(at, 'would be added once for each chunk');
  }
  return setting.place === 'once' ? FINISHED : { kind: 'share', parts };
}

const MOST_PARTS = 64;
