import { buildKernel, readBinary } from '@ea/core/toolchain';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { scratchFolder } from '../../testing/files';
import { bindWithAddons, node } from './js';

const root = scratchFolder();
const source = join(import.meta.dirname, 'bits.ea');

it("gives native's bits, but for the last of an `exp`", async () => {
  await buildKernel(source, join(root, 'wasm'), { platform: 'wasm' });
  const { metadata } = await buildKernel(source, join(root, 'lib'));
  const binding = pathToFileURL(join(await bindWithAddons(root, [metadata]), 'bits.mjs'));
  const { stdout, stderr } = await node([join(import.meta.dirname, 'bits.mjs'), binding.href], {});
  expect(stderr).toBe('');
  const { expF32, expF64, ...exact } = JSON.parse(stdout);
  expect(Object.keys(exact)).toHaveLength(11);
  expect(exact).toEqual(Object.fromEntries(Object.keys(exact).map((name) => [name, 0])));
  expect(Math.max(expF32, expF64)).toBeLessThanOrEqual(1);
});

it('is a side module that asks for no function, and says what it is', async () => {
  const { library, archive, module, notes } = await buildKernel(source, join(root, 'plain'), {
    platform: 'wasm',
    optLevel: 0,
    static: true,
  });
  expect([library, archive]).toEqual([join(root, 'plain/bits.wasm'), undefined]);
  const compiled = new WebAssembly.Module(readFileSync(library));
  expect(WebAssembly.Module.imports(compiled).filter(({ kind }) => kind === 'function')).toEqual(
    [],
  );
  const [fingerprint] = WebAssembly.Module.customSections(compiled, '__ea_fingerprint');
  expect(Buffer.from(fingerprint).toString()).toBe(module.fingerprint);
  expect(readBinary(library)).toMatchObject({ platform: 'wasm', cpus: ['simd128'] });
  expect(notes.map(({ message }) => message)).toContain(
    '`fmas_f32` works out each `fma` in many steps, as WebAssembly has no such instruction',
  );
});
