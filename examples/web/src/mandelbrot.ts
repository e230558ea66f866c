import { BACKEND, escapeTimes } from 'kernels/fractal';

export const LIMIT = 200;

export interface Drawing {
  /** For each pixel, how many steps its point stays within radius 2. */
  readonly steps: Int16Array;
  readonly milliseconds: number;
  readonly engine: string;
}

type EscapeTimes = (real: Float32Array, imaginary: Float32Array, limit: number) => Int16Array;

export function withKernel(width: number, height: number): Drawing {
  return { ...timed(escapeTimes, width, height), engine: BACKEND };
}

export function withJavaScript(width: number, height: number): Drawing {
  return { ...timed(plainEscapeTimes, width, height), engine: 'a loop' };
}

/** It rounds to `f32` as the kernel does, so that both draw the same picture. */
const plainEscapeTimes: EscapeTimes = (real, imaginary, limit) => {
  const { fround } = Math;
  const steps = new Int16Array(real.length);
  for (let i = 0; i < real.length; i++) {
    const [re = 0, im = 0] = [real[i], imaginary[i]];
    let [x, y, taken] = [0, 0, 0];
    while (taken < limit && fround(fround(x * x) + fround(y * y)) <= 4) {
      const next = fround(fround(fround(x * x) - fround(y * y)) + re);
      y = fround(fround(fround(x + x) * y) + im);
      x = next;
      taken++;
    }
    steps[i] = taken;
  }
  return steps;
};

/** The time is the best of three, as an engine optimises only code that has run. */
function timed(compute: EscapeTimes, width: number, height: number): Omit<Drawing, 'engine'> {
  const pixels = new Float32Array(width * height);
  const real = pixels.map((_, i) => -2 + (3 * (i % width)) / width);
  const imaginary = pixels.map((_, i) => -1 + (2 * Math.floor(i / width)) / height);
  const runs = [1, 2, 3].map(() => {
    const start = performance.now();
    const steps = compute(real, imaginary, LIMIT);
    return { steps, milliseconds: performance.now() - start };
  });
  return runs.reduce((best, each) => (each.milliseconds < best.milliseconds ? each : best));
}
