import { expect, it } from 'vitest';
import { localDependencies } from './consumers';

it.each([
  ['file:../k/dist/js', '../k/dist/js'],
  ['link:../k/dist/js', '../k/dist/js'],
  ['portal:../k/dist/js', '../k/dist/js'],
  ['workspace:../k/dist/js', '../k/dist/js'],
  ['../k/dist/js-package/k-1.0.0.tgz', '../k/dist/js-package/k-1.0.0.tgz'],
  ['^1.0.0', undefined],
  ['workspace:*', undefined],
  ['acme/k', undefined],
  [7, undefined],
])('finds in %s the path %s', (range, path) => {
  const text = JSON.stringify({ devDependencies: { k: range } });
  expect(localDependencies(text)).toEqual(path ? [{ name: 'k', path }] : []);
});

it.each(['', '{', 'null', '{"dependencies": 1}'])('finds nothing in %j', (text) => {
  expect(localDependencies(text)).toEqual([]);
});
