import { logger } from '@nx/devkit';
import { beforeEach, expect, it, vi } from 'vitest';
import { TRANSPOSE, TRANSPOSE_ANNOTATED } from '../../../annotate/testing';
import { refusal } from '../../../toolchain/testing';
import { treeWith } from '../testing';
import annotate from './generator';

vi.mock('@nx/devkit', async (original) => ({
  ...(await original()),
  createProjectGraphAsync: vi.fn(),
  logger: { info: vi.fn() },
}));

const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');

let tree;
beforeEach(() => {
  tree = treeWith({ a: ['k.ea', 'src/wide.ea'], b: ['k.ea'], app: [] });
  for (const path of ['a/k.ea', 'b/k.ea']) tree.write(path, TRANSPOSE);
  tree.write('a/src/wide.ea', utf16(TRANSPOSE));
});

it('annotates the kernels of one project, in their own encodings', async () => {
  await annotate(tree, { project: 'a' });
  expect(tree.read('a/k.ea', 'utf8')).toBe(TRANSPOSE_ANNOTATED);
  expect(tree.read('a/src/wide.ea')).toEqual(utf16(TRANSPOSE_ANNOTATED));
  expect(tree.read('b/k.ea', 'utf8')).toBe(TRANSPOSE);
  expect(logger.info).toHaveBeenCalledWith(
    expect.stringMatching(/^a\/k.ea\n\ntranspose\n {2}before/),
  );

  await annotate(tree, { project: 'a' });
  expect(logger.info).toHaveBeenLastCalledWith('There is nothing to add.');
});

it.each([
  ['a', 'a/src/wide.ea:1:13: error:'],
  ['app', 'the project `app` has no `.ea` file'],
  [undefined, 'name a project with --project'],
])('refuses %s, and changes nothing', async (project, message) => {
  tree.write('a/src/wide.ea', 'export func (');
  const before = tree.listChanges();
  expect(await refusal(annotate(tree, { project }))).toContain(message);
  expect(tree.listChanges()).toEqual(before);
});
