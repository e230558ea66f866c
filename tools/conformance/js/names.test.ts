// A module whose every name is one that JavaScript or the support code has a use for.
import { isReservedInEa } from '@ea/core';
import { readFolder } from '@ea/core/toolchain';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { scratchFolder } from '../../testing/files';
import { ROOT } from '../../testing/repository';
import { awkwardModule } from '../awkward/module';
import { buildSource } from '../fixtures';
import { conform } from '../suite';
import { JS } from './caller';
import { typeCheck } from './js';

const WORDS = `arguments await case class default delete enum eval function interface new null package
  static this typeof undefined var void yield any number object string then exports module require
  atob console globalThis process constructor toString hasOwnProperty alloc free release BACKEND
  length record returned result`;

const plugin = ['support', 'templates'].flatMap((each) =>
  readFolder(join(ROOT, 'packages/plugin-js', each)).filter(({ path }) => /\.m[jt]s/.test(path)),
);
const globals = plugin.flatMap(
  ({ content }) => String(content).match(/\b[A-Z]\w+(?=[.<(,])/g) ?? [],
);
const pool = [...new Set([...WORDS.split(/\s+/), ...globals])].filter(
  (word) => !isReservedInEa(word) && !word.includes('_'),
);
// A fifth of the names go to structs.
const { source, cases } = awkwardModule('index', Math.floor(0.8 * pool.length) - 1, pool);

const root = scratchFolder();
let bindings: string;
beforeAll(async () => {
  await buildSource(join(root, 'wasm'), 'index', source, { platform: 'wasm', optLevel: 0 });
  const metadata = await buildSource(join(root, 'lib'), 'index', source, { optLevel: 0 });
  bindings = await JS.bind(root, [metadata]);
});

for (const driver of JS.drivers) {
  const run = (rows, folder) => {
    const text = readFileSync(join(folder, 'index.d.mts'), 'utf8');
    const spelled = rows.map((row) => {
      const name = row.call.replace(/_into$/, 'Into');
      return { ...row, spelling: { js: new RegExp(`function (${name}_*)\\(`).exec(text)?.[1] } };
    });
    return driver.run(spelled, folder);
  };
  conform({ ...driver, run }, () => bindings, cases);
}

it('is still clean under a strict compiler', async () => {
  expect(await typeCheck(['index.mjs', 'index.d.mts'], bindings)).toBe('');
});
