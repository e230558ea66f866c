import { expect, it } from 'vitest';
import { workIn } from '../../core/src/toolchain/testing';
import { collisionsAmong } from './collisions';

const project = (name, option) => ({
  name,
  root: name,
  targets: { py: { executor: '@ea/plugin-python:bind', options: { package: option } } },
  metadata: { ea: { modules: [{ name: 'utils' }, { name: `only_${name}` }] } },
});

it.each([
  [undefined, false, 'utils'],
  ['same', 'same', 'same'],
  ['utils', undefined, 'utils'],
  ['acme', 'acme.b', 'acme'],
  ['owned.a', 'owned.b', 'owned'],
  ['acme.a', 'acme.b', undefined],
  ['acme', 'acme_b', undefined],
  [true, true, undefined],
  [true, undefined, undefined],
])('with the packages %j and %j, finds %j in both', (first, second, shared) => {
  const root = workIn({ 'a/src/owned/__init__.py': '' });
  const warnings = collisionsAmong(root, [project('a', first), project('b', second)]);
  expect(warnings.map(({ message }) => /Python `(.*)`/.exec(message)[1])).toEqual(
    shared ? [shared] : [],
  );
});
