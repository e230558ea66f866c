// A chunk's share of the export's sum, least or greatest value, and what keeps it one.
import type { Slot } from '../../body/syntax';
import { operate } from '../../model/expression';
import type { Reduction } from '../../model/module';
import { byteSize, contains, integerTypeOf, rangeOf, type Type } from '../../model/types';

/**
 * A least or greatest value may start from the first elements, its seed. In any chunk but the first
 * those are other elements, so a loop must take them as well, as they are.
 */
export interface Share {
  readonly kind: 'share';
  /** The accumulators that it is made of. */
  readonly parts: readonly (Slot | 'finished')[];
  /** How many elements its seed has. */
  readonly seeded: bigint;
  /** How many elements it is sure to take from the start of each pass. */
  readonly takes: bigint;
  /** How many first elements its loop passes over, which the seed must stand for. */
  readonly skips: bigint;
  /** Whether it is a greatest value that is at least 0. */
  readonly natural: boolean;
}

export const FINISHED: Share = {
  kind: 'share',
  parts: ['finished'],
  seeded: 0n,
  takes: 0n,
  skips: 0n,
  natural: false,
};

/** Whether its seed makes no difference to the result. */
export function isSettled({ seeded, takes, skips }: Share): boolean {
  return skips <= seeded && seeded <= takes;
}

/** The share that is made of both. */
export function merged(a: Share, b: Share): Share {
  return {
    kind: 'share',
    parts: [...a.parts, ...b.parts],
    seeded: operate('max', a.seeded, b.seeded),
    takes: operate('max', a.takes, b.takes),
    skips: operate('max', a.skips, b.skips),
    natural: a.natural || b.natural,
  };
}

/** The share that is one or the other. Undefined if they are not of the same accumulators. */
export function oneOf(a: Share, b: Share): Share | undefined {
  const same =
    a.parts.length === b.parts.length && a.parts.every((part, at) => part === b.parts[at]);
  const natural = a.natural && b.natural;
  if (same && a.seeded === b.seeded) {
    return { ...merged(a, b), parts: a.parts, takes: operate('min', a.takes, b.takes), natural };
  }
  return same && isSettled(a) && isSettled(b)
    ? { ...FINISHED, parts: a.parts, natural }
    : undefined;
}

/** The share after an operation that keeps its order, but not the values of its elements. */
export function altered(share: Share): Share | undefined {
  return isSettled(share) ? { ...FINISHED, parts: share.parts, natural: share.natural } : undefined;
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
