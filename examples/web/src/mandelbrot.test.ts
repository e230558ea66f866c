import { expect, it } from 'vitest';
import { LIMIT, withJavaScript, withKernel } from './mandelbrot.js';

it('draws what plain JavaScript does', () => {
  const { steps } = withKernel(60, 40);
  expect(steps).toEqual(withJavaScript(60, 40).steps);
  expect([steps[0], steps[20 * 60 + 40]]).toEqual([1, LIMIT]);
});
