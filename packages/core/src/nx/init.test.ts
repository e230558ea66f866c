import { readNxJson, updateNxJson } from '@nx/devkit';
import { createTreeWithEmptyWorkspace } from '@nx/devkit/testing';
import { expect, it } from 'vitest';
import init from './generators/init/generator';
import { initGenerator } from './init';

const options = { skipFormat: true };
const CORE = {
  plugin: '@ea/core/plugin',
  options: { buildTargetName: 'build', testTargetName: 'test', lintTargetName: 'lint' },
};

it('registers core and ignores dist, and changes nothing the second time', async () => {
  const tree = createTreeWithEmptyWorkspace();
  tree.write('.gitignore', 'node_modules');
  await init(tree, options);
  const read = () => ['nx.json', '.gitignore'].map((path) => tree.read(path, 'utf8'));
  const once = read();
  expect(readNxJson(tree).plugins).toEqual([CORE]);
  expect(once[1]).toBe('node_modules\ndist/\n');
  await init(tree, options);
  expect(read()).toEqual(once);
});

it('registers core and the plugins that a language builds on', async () => {
  const tree = createTreeWithEmptyWorkspace();
  await initGenerator('base', 'top')(tree, options);
  expect(readNxJson(tree).plugins).toEqual([CORE, 'base/plugin', 'top/plugin']);
});

it("keeps what is registered, and gives a language core's scope", async () => {
  const tree = createTreeWithEmptyWorkspace();
  const core = {
    plugin: '@ea/core/plugin',
    exclude: ['x/**'],
    options: { compileTargetName: 'c' },
  };
  updateNxJson(tree, { plugins: ['other', core] });
  await initGenerator('top')(tree, options);
  expect(readNxJson(tree).plugins).toEqual([
    'other',
    core,
    { plugin: 'top/plugin', exclude: ['x/**'] },
  ]);
});

it("puts our own plugins in core's entry, and leaves an entry that is there", async () => {
  const tree = createTreeWithEmptyWorkspace();
  const core = { plugin: '@ea/core/plugin', exclude: ['x/**'] };
  updateNxJson(tree, { plugins: [core, '@ea/plugin-cpp/plugin'] });
  const initTorch = initGenerator('@ea/plugin-python', '@ea/plugin-cpp', '@ea/plugin-torch');
  await initTorch(tree, options);
  await initTorch(tree, options);
  expect(readNxJson(tree).plugins).toEqual([
    { ...core, options: { plugins: ['@ea/plugin-python/plugin', '@ea/plugin-torch/plugin'] } },
    '@ea/plugin-cpp/plugin',
  ]);
});
