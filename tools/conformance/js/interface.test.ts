import { buildKernel } from '@ea/core/toolchain';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, it } from 'vitest';
import { fill, scratchFolder } from '../../testing/files';
import { BACKENDS, bindWithAddons, node, typeCheck } from './js';

const root = scratchFolder();
let bindings: string;
let url: string;
beforeAll(async () => {
  const source = join(import.meta.dirname, 'interface.ea');
  await buildKernel(source, join(root, 'wasm'), { platform: 'wasm' });
  bindings = await bindWithAddons(root, [(await buildKernel(source, join(root, 'lib'))).metadata]);
  url = pathToFileURL(join(bindings, 'interface.mjs')).href;
});

it.each(BACKENDS)("takes JavaScript's own values, as %s", async (backend) => {
  const args = ['--expose-gc', '--test-reporter=spec', join(import.meta.dirname, 'interface.mjs')];
  const { ok, stdout, stderr } = await node(args, { EA_BACKEND: backend, BINDING: url });
  expect(ok, stdout + stderr).toBe(true);
  expect(stdout).toMatch(/pass \d\d/);
});

it('prints the same on both back ends', async () => {
  const floats = [0, -0, 1.5, 1e6, 999999.5, 123456.7, 1e-4, 1.25e-5, -1e100, Infinity, NaN];
  const calls = floats.map(
    (each) => `k.say(-7, -(2n ** 63n), ${Object.is(each, -0) ? '-0' : each});`,
  );
  const args = ['-e', `import(process.argv[1]).then((k) => { ${calls.join('')} })`, url];
  const [native, wasm] = await Promise.all(
    BACKENDS.map((each) => node(args, { EA_BACKEND: each })),
  );
  expect(native.stdout).toContain('é 100%\n-7\n-9223372036854775808\n1e+06\n');
  expect(wasm).toEqual(native);
});

it('has types that say what a call takes and gives', async () => {
  fill(bindings, {
    'typed.mts': `import * as k from './interface.mjs';
const x = k.alloc(Float32Array, 4);
const scaled: Float32Array<ArrayBuffer> = k.scaled(x);
const view: Float32Array = k.scaledInto([1, 2], undefined, scaled);
const counted: BigInt64Array = k.iota(3n);
const age: bigint = k.alloc(k.CellArray, 1).get(0).totalAge;
k.invert(new ImageData(1, 1).data);
// @ts-expect-error
k.total(new Float64Array(1));
// @ts-expect-error
k.invert([1]);
// @ts-expect-error
k.deep(1n);
// @ts-expect-error
k.older(x);
`,
  });
  expect(await typeCheck(['typed.mts'], bindings)).toBe('');
});
