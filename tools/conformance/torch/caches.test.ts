import { bindFiles, writeFiles } from '@ea/core/toolchain';
import { language } from '@ea/plugin-torch';
import { compileLibraries, findLibtorch } from '@ea/plugin-torch/native';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratchFolder } from '../../testing/files';
import { buildSource } from '../fixtures';
import { inductorIn, torch, torchPython } from './torch';

const SOURCE = `
// @backward slope
// @default a = 2.0
export func curve(x: *f64, n: i32, a: f64, out y: *mut f64 [cap: n]) {
    for i in 0..n { y[i] = a * x[i] * x[i] }
}
export func slope(x: *f64, grad_y: *f64, n: i32, a: f64, out grad_x: *mut f64 [cap: n]) {
    for i in 0..n { grad_x[i] = 2.0 * a * x[i] * (grad_y[i] + 1.0) }
}
export func other(x: *f64, grad_y: *f64, n: i32, a: f64, out grad_x: *mut f64 [cap: n]) {
    for i in 0..n { grad_x[i] = a * grad_y[i] }
}
`;

const EDITS = {
  first: SOURCE,
  again: SOURCE,
  order: SOURCE.replace('slope(x: *f64, grad_y: *f64', 'slope(grad_y: *f64, x: *f64'),
  backward: SOURCE.replace('@backward slope', '@backward other'),
  saved: SOURCE.replace('slope(x:', 'slope(y:').replace('2.0 * a * x[i]', '2.0 * a * y[i]'),
  schema: SOURCE.replace('a = 2.0', 'a = 3.0'),
  // The result is no longer one of the input's shape.
  size: SOURCE.replace('out y: *mut f64 [cap: n]', 'out y: *mut f64 [cap: 6]'),
  native: SOURCE.replace('@backward slope', '@backward other').replace('a = 2.0', 'a = 4.0'),
};

it("never takes an edited operator's graph from torch's disk caches", async () => {
  const root = scratchFolder();
  for (const [name, source] of Object.entries(EDITS)) {
    const folder = join(root, name);
    await bindFiles([await buildSource(folder, 'k', source)], language, folder, { native: true });
    if (name !== 'native') continue;
    const libtorch = await findLibtorch(await torchPython());
    writeFiles(folder, await compileLibraries(['k'], folder, libtorch));
  }

  const script = join(import.meta.dirname, 'compile_each.py');
  const result = await torch([script, ...Object.keys(EDITS)], root, inductorIn(root));
  expect(result.ok, result.stderr).toBe(true);
  expect(result.stdout.trim().split('\n')).toEqual(
    Object.keys(EDITS).map(
      (name) =>
        `${name}: ${name === 'native' ? name : 'ctypes'}, ${name === 'again' ? 'cached' : 'compiled'}, as eager`,
    ),
  );
});
