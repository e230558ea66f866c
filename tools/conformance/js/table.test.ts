import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { scratchFolder } from '../../testing/files';
import { buildFixtures } from '../fixtures';
import { casesFor, conform } from '../suite';
import { JS } from './caller';
import { typeCheck } from './js';

const root = scratchFolder();
let bindings: string;
beforeAll(async () => {
  await buildFixtures(join(root, 'wasm'), { platform: 'wasm' });
  bindings = await JS.bind(root, await buildFixtures(join(root, 'lib')));
});

for (const driver of JS.drivers) conform(driver, () => bindings);

it('gives the same results and the same messages on both back ends', async () => {
  const [native, wasm] = JS.drivers;
  const cases = casesFor(native.supports).filter((row) => wasm.adapt(row) === row);
  expect(await wasm.run(cases, bindings)).toEqual(await native.run(cases, bindings));
});

it('is clean under a strict compiler, in its code and in its declarations', async () => {
  const files = readdirSync(bindings).filter((name) => /\.m[jt]s$/.test(name));
  expect(await typeCheck(files, bindings)).toBe('');
});
