// A derivative from finite differences, with how far it can be trusted.
import type { PrimitiveType } from '../../model/types';

export interface Slope {
  readonly value: number;
  /** How far apart its estimates are: from the left and the right, with a long step and a short. */
  readonly spread: number;
}

/** In steps. Each side has two points at the long step, and two at the short one. */
export const OFFSETS: readonly number[] = [1, 2, 1 / 4, 1 / 2, -1, -2, -1 / 4, -1 / 2];

/** An `f64` kernel may work in `f32` within, so it is trusted no further. */
export function precisionOf(type: PrimitiveType): { step: number; rounding: number } {
  return type === 'f16'
    ? { step: 2 ** -3, rounding: 2 ** -10 }
    : { step: 2 ** -6, rounding: 2 ** -23 };
}

/** `rises` says how much the function grows at each of `OFFSETS`. */
export function slopeOf(rises: readonly number[], step: number): Slope {
  const rise = (offset: number): number => rises[OFFSETS.indexOf(offset)] ?? NaN;
  const sides = [1, -1, 1 / 4, -1 / 4].map(
    (offset) => (4 * rise(offset) - rise(2 * offset)) / (2 * offset * step),
  );
  const value = (rise(1) - rise(-1)) / (2 * step);
  return { value, spread: Math.max(value, ...sides) - Math.min(value, ...sides) };
}

/** The forward may approximate a function, as of `tanh`, whose exact derivative the backward uses. */
const APPROXIMATION = 2e-3;

/**
 * Whether a derivative is that of the slope. Undefined where the estimates differ, as they do at a
 * kink or a jump. `typical` is the size of the slopes beside it, and `noise` what rounding adds.
 */
export function agrees(
  derivative: number,
  { value, spread }: Slope,
  { typical, noise }: { typical: number; noise: number },
): boolean | undefined {
  const scale = Math.abs(value) + typical;
  if (!(spread <= scale / 10 + noise)) return undefined;
  return Math.abs(derivative - value) <= 2 * spread + noise + APPROXIMATION * scale;
}
