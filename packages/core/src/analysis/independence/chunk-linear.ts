// The integers that steer a chunk: its length, the counters of its loops, and what is made of those.
import { operate } from '../../model/expression';
import { contains, integerTypeOf, rangeOf, type Range, type Type } from '../../model/types';
import { isWide } from './passes';

/**
 * An integer that is `pass * p + grains * g + offset`, modulo its width, in pass `p` over a chunk of
 * `g` grains. A grain is what each chunk but the last is a multiple of.
 */
export interface Linear {
  readonly kind: 'linear';
  readonly pass: bigint;
  readonly grains: bigint;
  readonly offset: bigint;
  /** How far from that it may be in the last chunk, because of what is left after the whole grains. */
  readonly ragged?: Range;
}

/** The size of a chunk, and of a pass if one is under way. */
export interface Measures {
  readonly grain: bigint;
  /** No chunk has fewer elements. */
  readonly least: bigint;
  readonly stride?: bigint;
}

/** Beyond what any register holds. */
export const FAR = 2n ** 64n;
export const EVEN: Range = { min: 0n, max: 0n };

export function constant(offset: bigint): Linear {
  return { kind: 'linear', pass: 0n, grains: 0n, offset };
}

export function plus(a: Linear, b: Linear, times = 1n): Linear {
  const [own, other] = [a.ragged ?? EVEN, b.ragged ?? EVEN];
  const [min, max] = times < 0n ? [other.max, other.min] : [other.min, other.max];
  return {
    kind: 'linear',
    pass: a.pass + times * b.pass,
    grains: a.grains + times * b.grains,
    offset: a.offset + times * b.offset,
    ragged: (a.ragged ?? b.ragged) && {
      min: operate('max', own.min + times * min, -FAR),
      max: operate('min', own.max + times * max, FAR),
    },
  };
}

/** Rounds down. The divisor is positive, and divides what a pass and a grain add. */
export function quotientOf({ pass, grains, offset, ragged }: Linear, divisor: bigint): Linear {
  const down = (value: bigint): bigint => value / divisor - (value % divisor < 0n ? 1n : 0n);
  const { min, max } = ragged ?? EVEN;
  return {
    kind: 'linear',
    pass: pass / divisor,
    grains: grains / divisor,
    offset: down(offset),
    ragged: ragged || grains ? { min: down(min) - 1n, max: down(max) + 2n } : undefined,
  };
}

/** `a`, with a raggedness that takes in `b`. The two differ only in that, and in their offsets. */
export function widened(a: Linear, b: Linear): Linear {
  const [own, other, apart] = [a.ragged ?? EVEN, b.ragged ?? EVEN, b.offset - a.offset];
  const min = operate('min', own.min, other.min + apart);
  return { ...a, ragged: { min, max: operate('max', own.max, other.max + apart) } };
}

/**
 * Whether the register holds the number itself, and not one that it wraps to. Sums and products need
 * not ask. A value that grows no faster than the length wraps only where the length nearly does.
 */
export function isExact(value: Linear, type: Type | undefined, measures: Measures): boolean {
  const { pass, grains, offset } = value;
  const integer = integerTypeOf(type);
  if (!pass && !grains) return !integer || contains(rangeOf(integer), offset);
  const isAtMost = (size: bigint, most: bigint): boolean => -most <= size && size <= most;
  return (
    isWide(type) &&
    isAtMost(pass, measures.stride ?? measures.least) &&
    isAtMost(grains, measures.grain) &&
    isAtMost(offset, measures.least) &&
    (integer?.startsWith('i') === true || grains > 0n || (!grains && pass > 0n && offset >= 0n))
  );
}

/** Undefined where the result is not linear. Both operands are of the `type`. */
export function linearOf(
  operator: string,
  [a, b]: readonly [Linear, Linear],
  type: Type | undefined,
  measures: Measures,
): Linear | undefined {
  if (!isWide(type)) return undefined;
  const [left, right] = [fixedValue(a), fixedValue(b)];
  if (operator === '+' || operator === '-') return plus(a, b, operator === '+' ? 1n : -1n);
  if (operator === '*' && left !== undefined) return plus(constant(0n), b, left);
  if (operator === '*' && right !== undefined) return plus(constant(0n), a, right);
  if ((operator !== '/' && operator !== '%') || right === undefined || right <= 0n)
    return undefined;
  const natural = a.pass >= 0n && (a.grains > 0n || (a.grains === 0n && a.offset >= 0n));
  const divides = a.pass % right === 0n && a.grains % right === 0n;
  if (!natural || !divides || ![a, b].every((each) => isExact(each, type, measures)))
    return undefined;
  const quotient = quotientOf(a, right);
  return operator === '/' ? quotient : plus(a, quotient, -right);
}

export function fixedValue({ pass, grains, offset, ragged }: Linear): bigint | undefined {
  return pass || grains || ragged ? undefined : offset;
}

/** A number with the sign that the value has in every chunk, as `n - 8` is positive. */
export function signOf(value: Linear, { grain, least }: Measures): bigint | undefined {
  const { pass, grains, offset, ragged: { min, max } = EVEN } = value;
  if (pass || !grains) return fixedValue(value);
  const nearest = grains * (least / grain - 1n) + offset + (grains > 0n ? min : max);
  return nearest * grains > 0n ? grains : undefined;
}
