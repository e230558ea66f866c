import { expect, it } from 'vitest';
import { camelCase, moduleScope } from './names';
import { packageName } from './package';

it.each([
  ['sparse_dot', 'sparseDot'],
  ['conv_3x3_f32', 'conv3x3F32'],
  ['_own_', '_own_'],
  ['MAX_N', 'MAX_N'],
])('spells %s as %s', (name, spelled) => {
  expect(camelCase(name)).toBe(spelled);
});

it('lets a name that needs no change keep it', () => {
  const names = ['to_bytes', 'toBytes', 'new', 'new_'];
  const scope = moduleScope(names);
  expect(names.map((name) => scope.of(name))).toEqual(['toBytes_', 'toBytes', 'new__', 'new_']);
});

it.each([
  ['@acme/Fast', '@acme/fast'],
  ['libs/my kernels', 'libs-my-kernels'],
  ['crypto', 'crypto-kernels'],
  ['日本', 'kernels'],
])('names the package of %s %s', (project, name) => {
  expect(packageName(project)).toBe(name);
});
