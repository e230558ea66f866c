import { expect, it } from 'vitest';
import { assembleCrate, crateName } from './crate';

it.each([
  ['kernels', 'kernels'],
  ['@acme/image_ops', 'acme-image_ops'],
  ['à b-kernels', 'a-b-kernels'],
  ['3d', 'ea-3d'],
  ['match', 'ea-match'],
  ['core', 'ea-core'],
  ['日本語', 'ea-kernels'],
])('names the crate of %s %s', (project, crate) => {
  expect(crateName(project)).toBe(crate);
});

it('refuses a name that Cargo would not take', () => {
  expect(() => assembleCrate('a"\nb', [])).toThrow('cannot be the name of a crate');
});
