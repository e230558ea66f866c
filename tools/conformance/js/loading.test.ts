import type { Language } from '@ea/core';
import { language } from '@ea/plugin-js';
import { copyFileSync, cpSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { scratchFolder } from '../../testing/files';
import { buildSource } from '../fixtures';
import { answering, conformLoading } from '../loading';
import { bindWithAddons, buildAddons, node } from './js';

const root = scratchFolder();

async function evaluate(bindings: string, code: string, env = {}) {
  const program = `import('./k.mjs').then(async (k) => { ${code} }, (error) => console.log(error.message))`;
  return node(['-e', program], { EA_LIBRARY_PATH: '', EA_BACKEND: '', ...env }, bindings);
}

const withSources: Language = {
  ...language,
  generate: (module, options) => language.generate(module, { ...options, native: true }),
};

conformLoading(root, {
  language: withSources,
  errorPrefix: '',
  async build(bindings) {
    await buildAddons(bindings);
    return async (env) => {
      const result = await evaluate(bindings, 'console.log(k.answer())', env);
      // What is left is the library's own fault.
      return {
        ...result,
        stdout: result.stdout.replace(/^.*no addon.*\n|\n.*no such file$/gm, ''),
      };
    };
  },
});

describe('a module with both back ends', () => {
  const built = join(root, 'both');
  beforeAll(async () => {
    await buildSource(join(built, 'wasm'), 'k', answering(1), { platform: 'wasm' });
    await bindWithAddons(built, [await buildSource(join(built, 'lib'), 'k', answering(1))]);
  });
  function copy(name: string) {
    const folder = join(root, name);
    cpSync(built, folder, { recursive: true });
    const output = async (env = {}, code = 'console.log(k.BACKEND, k.answer())') =>
      (await evaluate(join(folder, 'js'), code, env)).stdout.trim();
    return { folder, output };
  }

  it('is native unless EA_BACKEND says otherwise', async () => {
    const { output } = copy('chosen é #?');
    expect(await output()).toBe('native 1');
    expect(await output({ EA_BACKEND: 'wasm' })).toBe('wasm 1');
    expect(await output({ EA_BACKEND: 'gpu' })).toBe(
      'EA_BACKEND must be `native` or `wasm`, but is "gpu"',
    );
  });

  it('finds the addon that `native-js` has built', async () => {
    const { folder, output } = copy('nx');
    mkdirSync(join(folder, 'js-native'));
    renameSync(join(folder, 'js/k.node'), join(folder, 'js-native/k.node'));
    expect(await output()).toBe('native 1');
  });

  it.each([
    ['is missing', 'no such file', (folder) => rmSync(join(folder, 'js/k.node'))],
    ['is no addon', 'k.node', (folder) => writeFileSync(join(folder, 'js/k.node'), 'text')],
    ['has no library', 'cannot find libk.so', (folder) => rmSync(join(folder, 'lib/libk.so'))],
    [
      'is for another interface',
      'built for another interface',
      (folder) => copyFileSync(join(root, 'stale/js/k.node'), join(folder, 'js/k.node')),
    ],
  ])('uses WebAssembly if the addon %s, or says why not', async (name, cause, damage) => {
    const { folder, output } = copy(name);
    damage(folder);
    expect(await output()).toBe('wasm 1');
    const message = await output({ EA_BACKEND: 'native' });
    expect(message).toMatch(/^EA_BACKEND is `native`, but `k` has no addon that fits; run/);
    expect(message).toContain(cause);
  });

  it('runs the new library when it is imported again, as under a dev server', async () => {
    const { folder, output } = copy('again');
    await buildSource(join(folder, 'next'), 'k', answering(2));
    const code = `require('fs').renameSync('../next/libk.so', '../lib/libk.so');
      console.log((await import('./k.mjs?again')).answer(), k.answer())`;
    expect(await output({}, code)).toBe('2 1');
  });
});
