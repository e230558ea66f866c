import { expect, it, vi } from 'vitest';
import { refusal } from '../../../toolchain/testing';
import { treeWith } from '../testing';
import kernel from './generator';

vi.mock('@nx/devkit', async (original) => ({
  ...(await original()),
  createProjectGraphAsync: vi.fn(),
}));

it.each([
  ['beside the kernels of the only project', { a: ['src/k.ea'], app: [] }, undefined, 'a/src'],
  ['to the named project', { a: ['k.ea'], b: ['k.ea'] }, 'b', 'b'],
  ['to a project that has none yet', { app: [] }, 'app', 'app'],
])('adds a kernel %s', async (_, projects, project, folder) => {
  const tree = treeWith(projects);
  await kernel(tree, { name: 'add-one', project });
  expect(tree.read(`${folder}/add_one.ea`, 'utf8')).toContain('export kernel add_one(');
});

it.each([
  ['my_k', 'a', 'a/sub/my-k.ea: error: the project has a module `my_k` already'],
  ['ignored', 'b', 'b/ignored.ea: error: this exists already'],
  ['while', 'a', '`while` cannot be the name of a kernel'],
  ['../up', 'a', '`../up` cannot be the name of a kernel'],
  ['fine', 'gone', 'there is no project `gone`\n  hint: expected one of `a`, `b`'],
  ['fine', undefined, 'name a project with --project'],
])('refuses %s in %s, and changes nothing', async (name, project, message) => {
  const tree = treeWith({ a: ['sub/my-k.ea'], b: ['k.ea'] });
  tree.write('b/ignored.ea', '// Mine.');
  const before = tree.listChanges();
  expect(await refusal(kernel(tree, { name, project }))).toContain(message);
  expect(tree.listChanges()).toEqual(before);
});
