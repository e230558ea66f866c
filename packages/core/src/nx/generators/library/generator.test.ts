import { join } from 'node:path';
import { readNxJson, readProjectConfiguration, updateNxJson, workspaceRoot } from '@nx/devkit';
import { expect, it, vi } from 'vitest';
import { refusal } from '../../../toolchain/testing';
import { treeWith } from '../testing';
import library from './generator';

vi.mock('@nx/devkit', async (original) => ({
  ...(await original()),
  createProjectGraphAsync: vi.fn(),
}));

it('makes a project with a module of its name, and registers core', async () => {
  const tree = treeWith({ 'libs/other': ['k.ea'] });
  await library(tree, { directory: 'libs/image-ops', tags: ['simd'], skipFormat: true });
  expect(tree.children('libs/image-ops').sort()).toEqual(['image_ops.ea', 'project.json']);
  expect(readProjectConfiguration(tree, 'image-ops')).toMatchObject({
    tags: ['simd'],
    targets: { 'bind-python': { options: { package: true } } },
  });
  expect(readNxJson(tree).plugins).toMatchObject([{ plugin: '@ea/core/plugin' }]);
});

it('gives the package to the target that binds for Python, whatever its name', async () => {
  const tree = treeWith({});
  const plugin = { plugin: '@ea/plugin-python/plugin', options: { bindTargetName: 'py' } };
  updateNxJson(tree, { plugins: [plugin] });
  await library(tree, { directory: 'k', package: 'acme.k', skipFormat: true });
  expect(readProjectConfiguration(tree, 'k').targets).toEqual({
    py: { options: { package: 'acme.k' } },
  });
});

it.each([
  ['', 'libs/k/', 'libs/k', 'k'],
  ['', './libs/@acme/k', 'libs/@acme/k', '@acme/k'],
  ['libs', 'k', 'libs/k', 'k'],
  ['libs', 'libs/k', 'libs/k', 'k'],
  ['libs', '../apps/k', 'apps/k', 'k'],
])('run in `%s` for %s, makes %s', async (current, directory, root, name) => {
  const tree = treeWith({});
  vi.stubEnv('INIT_CWD', join(workspaceRoot, current));
  await library(tree, { directory, skipFormat: true }).finally(vi.unstubAllEnvs);
  expect(readProjectConfiguration(tree, name).root).toBe(root);
});

it.each([
  ['libs/a', '`libs/a` holds files of the project `a`'],
  ['libs', '`libs` holds files of the project `a`'],
  ['libs/a/sub', '`libs/a/sub` holds files of the project `a`'],
  ['apps/a', 'there is a project `a` already, in `libs/a`'],
  ['ignored', 'ignored/ignored.ea: error: this exists already'],
  ['../k', '`../k` is outside the workspace'],
  ['libs/2k', '`2k` cannot be the name of a project'],
  ['.', '`.` cannot be the name of a project'],
  ['dist/k', 'a project in `dist/k` would not be found'],
])('refuses the folder %s, and changes nothing', async (directory, message) => {
  const tree = treeWith({ 'libs/a': ['sub/k.ea'] });
  tree.write('ignored/ignored.ea', '// Mine.');
  const before = tree.listChanges();
  expect(await refusal(library(tree, { directory }))).toContain(message);
  expect(tree.listChanges()).toEqual(before);
});
