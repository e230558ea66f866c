import { buildKernel, inScratch } from '@ea/core/toolchain';
import { addProjectConfiguration, readNxJson, type Tree } from '@nx/devkit';
import { createTreeWithEmptyWorkspace } from '@nx/devkit/testing';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, it } from 'vitest';
import { planLibrary } from '../../generate/ops';
import { printSchema } from '../../generate/schema/model';
import op from './generator';

let tree: Tree;
const written = () =>
  tree
    .listChanges()
    .map(({ path }) => path)
    .filter((path) => /^p\/(?!project.json)/.test(path));

beforeEach(() => {
  tree = createTreeWithEmptyWorkspace();
  addProjectConfiguration(tree, 'p', { root: 'p' });
});

// So the example's `test-torch` runs all that the generator writes.
it('writes the files of examples/bias', async () => {
  await op(tree, { name: 'bias', project: 'p' });
  expect(written()).toHaveLength(5);
  for (const path of written()) {
    const example = join(import.meta.dirname, '../../../../../examples/bias', path.slice(2));
    expect(tree.read(path, 'utf8')).toBe(readFileSync(example, 'utf8'));
  }
});

it('registers the plugin, so that the operator has its targets', async () => {
  await op(tree, { name: 'bias', project: 'p' });
  expect(readNxJson(tree).plugins[0].options.plugins).toContain('@ea/plugin-torch/plugin');
});

it.each(['p/shift.ea', 'p/deep/shift.ea.json', 'p/nn/shift_nn.hpp', 'p/tests/torch/test_shift.py'])(
  'writes nothing if %s exists',
  async (path) => {
    tree.write(path, 'mine');
    await expect(op(tree, { name: 'shift', project: 'p' })).rejects.toThrow(
      `${path}: error: this exists`,
    );
    expect(written()).toEqual([path]);
    expect(tree.read(path, 'utf8')).toBe('mine');
  },
);

it.each(['../x', 'LayerNorm', '2d', 'a<%b', 'lambda', 'template', 'torch', 'none'])(
  'refuses the name %s',
  async (name) => {
    await expect(op(tree, { name, project: 'p' })).rejects.toThrow(`\`${name}\``);
  },
);

it.each([
  ['f(Tensor x, Tensor y, float alpha=1.5, bool flip=False) -> Tensor'],
  [
    'f(Tensor x, SymInt rows, int k=-1) -> (Tensor, Tensor)',
    'f(Tensor x, SymInt rows, SymInt k=-1) -> (Tensor, Tensor)',
  ],
  ['f(SymInt n) -> Tensor'],
  ['f(Tensor! result, Tensor in) -> ()', 'f(Tensor(a!) result, Tensor in_) -> ()'],
  ['(Tensor x, int n) -> bool', 'f(Tensor x, SymInt n) -> Tensor'],
  ['f.out(Tensor x, *, Tensor(a!) out) -> Tensor(a!)'],
])('writes a kernel that compiles, and binds as %s', async (schema, expected = schema) => {
  await op(tree, { name: 'f', project: 'p', schema });
  expect(written()).toEqual(['p/f.ea']);
  const { module } = await inScratch((folder) => {
    writeFileSync(join(folder, 'f.ea'), tree.read('p/f.ea') ?? '');
    return buildKernel(join(folder, 'f.ea'), folder, { strict: true });
  });
  const schemas = planLibrary(module).operators.flatMap(({ schema, out }) =>
    [schema, out ?? []].flat(),
  );
  expect(schemas.map(printSchema)).toContain(expected);
});

it.each([
  ['f(str mode) -> ()', '`mode` is `str`, which has no C form'],
  ['f(Tensor? a, Tensor[] b) -> ()', '`a` is `Tensor?`, and `b` is `Tensor[]`'],
  ['f(Tensor a) -> Tensor[]', 'a result is `Tensor[]`'],
  ['f(Tensor a) -> (Tensor, int)', 'only the first result can be a number'],
  ['f(int a=None) -> ()', 'the default of `a` is `None`'],
  ['g() -> ()', 'the schema is that of `g`, not of `f`'],
])('refuses %s', async (schema, message) => {
  await expect(op(tree, { name: 'f', project: 'p', schema })).rejects.toThrow(message);
  expect(written()).toEqual([]);
});
