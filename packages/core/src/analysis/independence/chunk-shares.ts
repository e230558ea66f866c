// A chunk's share of the export's sum, least or greatest value, and what keeps it one.
import type { Slot } from '../../body/syntax';
import { operate } from '../../model/expression';
import type { Reduction } from '../../model/module';
import { byteSize, contains, integerTypeOf, rangeOf, type Type } from '../../model/types';

/**
 * A least or greatest value may start from the first elements, its seed, and have its loop start after
 * them. Around a cut, the chunks then take their elements in another way than the whole call does.
 */
export interface Share {
  readonly kind: 'share';
  /** The accumulators that it is made of. */
  readonly parts: readonly (Slot | 'finished')[];
  /** With a seed: the elements around a cut that the whole call takes, and that the two chunks do. */
  readonly inWhole: Around;
  readonly inChunks: Around;
  /** Whether an element may be in another lane than its index gives. */
  readonly strewn: boolean;
  /** Whether it is a greatest value that is at least 0. */
  readonly natural: boolean;
}

/** A set of the elements near a cut, with a bit for each. */
type Around = bigint;

/** How far from a cut a loop may start, stop or step. Twice as much is followed on each side. */
export const NEAR = 128n;
export const AROUND = 2n * NEAR;

/** The elements from `from` up to `to`, counted from the cut. */
export function between(from: bigint, to: bigint): Around {
  const below = (end: bigint): Around =>
    (1n << (AROUND + operate('max', operate('min', end, AROUND), -AROUND))) - 1n;
  return below(to) & ~below(from);
}

/** The elements that a load of `lanes` from `start` takes, as it moves by `stride` in both directions. */
export function strided(start: bigint, lanes: bigint, stride: bigint): Around {
  let taken = 0n;
  for (let at = (start % stride) - (AROUND / stride + 2n) * stride; at < AROUND; at += stride) {
    taken |= between(at, at + lanes);
  }
  return taken;
}

export const FINISHED: Share = {
  kind: 'share',
  parts: ['finished'],
  inWhole: 0n,
  inChunks: 0n,
  strewn: false,
  natural: false,
};

/** Whether a cut makes no difference to it. */
export function isSettled({ inWhole, inChunks }: Share): boolean {
  return inWhole === inChunks;
}

/** The share that is made of both. */
export function merged(a: Share, b: Share): Share {
  return {
    kind: 'share',
    parts: [...a.parts, ...b.parts],
    inWhole: a.inWhole | b.inWhole,
    inChunks: a.inChunks | b.inChunks,
    strewn: a.strewn || b.strewn,
    natural: a.natural || b.natural,
  };
}

/** The share that is one or the other. Undefined if they are not of the same accumulators. */
export function oneOf(a: Share, b: Share): Share | undefined {
  const same =
    a.parts.length === b.parts.length && a.parts.every((part, at) => part === b.parts[at]);
  if (!same) return undefined;
  const either = { ...merged(a, b), parts: a.parts, natural: a.natural && b.natural };
  if (a.inWhole === b.inWhole && a.inChunks === b.inChunks) return either;
  return isSettled(a) && isSettled(b) ? altered(either) : undefined;
}

/** The share after an operation that keeps its order, but not the values of its elements. */
export function altered(share: Share): Share | undefined {
  return isSettled(share) ? { ...share, inWhole: 0n, inChunks: 0n } : undefined;
}

/** The share in another type, if combining the converted shares gives the converted result. */
export function converted(
  share: Share,
  from: Type | undefined,
  to: Type | undefined,
  reduction: Reduction | undefined,
): Share | undefined {
  if (from?.kind !== 'primitive' || to?.kind !== 'primitive' || from.name === 'bool')
    return undefined;
  const [source, target] = [integerTypeOf(from), integerTypeOf(to)];
  const narrows = byteSize(to.name) < byteSize(from.name);
  if (reduction === 'sum') {
    // Integers wrap alike only in the bits that the accumulator has. Floats merely round otherwise.
    const keeps = source && target ? byteSize(target) <= byteSize(source) : !source && !target;
    return keeps ? share : undefined;
  }
  if (target) return source && contains(rangeOf(target), rangeOf(source)) ? share : undefined;
  const rounds = source ? byteSize(to.name) <= byteSize(source) : narrows;
  return rounds ? altered(share) : share;
}
