import { readJson, writeJson } from '@nx/devkit';
import { createTree } from '@nx/devkit/testing';
import { expect, it } from 'vitest';
import { joinWorkspaces, waitByDefault } from './workspace';

it.each([
  [undefined, ['apps/web']],
  [['./apps/*/'], ['./apps/*/']],
  [['libs/*'], ['libs/*', 'apps/web']],
  [
    { packages: [], nohoist: ['a'] },
    { packages: ['apps/web'], nohoist: ['a'] },
  ],
])('makes the workspaces %j into %j', (workspaces, after) => {
  const tree = createTree();
  writeJson(tree, 'package.json', { workspaces });
  joinWorkspaces(tree, 'apps/web', 'npm');
  expect(readJson(tree, 'package.json')).toEqual({ workspaces: after });
});

it.each([
  ['', 'packages:\n  - apps/web\n'],
  ['# Ours\npackages:\n  - libs/*\n', '# Ours\npackages:\n  - libs/*\n  - apps/web\n'],
  ['packages: ["apps/*"]', 'packages: ["apps/*"]'],
])("makes pnpm's %j into %j", (before, after) => {
  const tree = createTree();
  tree.write('pnpm-workspace.yaml', before);
  joinWorkspaces(tree, 'apps/web', 'pnpm');
  expect(tree.read('pnpm-workspace.yaml', 'utf8')).toBe(after);
});

it('adds to a default that would replace the wait, and only once', () => {
  const tree = createTree();
  const kept = { test: { dependsOn: ['...'] }, typecheck: { cache: true } };
  writeJson(tree, 'nx.json', { targetDefaults: { build: { dependsOn: ['^build'] }, ...kept } });
  waitByDefault(tree, 'bind-js');
  waitByDefault(tree, 'bind-js');
  expect(readJson(tree, 'nx.json').targetDefaults).toEqual({
    build: { dependsOn: ['^build', '^bind-js'] },
    ...kept,
  });
});
