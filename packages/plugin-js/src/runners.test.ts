import { expect, it } from 'vitest';
import { fill, scratchFolder } from '../../../tools/testing/files';
import { hasOtherRunner, hasTests, inferredTests } from './runners';

const root = scratchFolder();
const UNIT = { plugin: '@nx/vitest', options: { testTargetName: 'unit' } };

it.each([
  ['a', 'vitest.config.ts', '', ['@nx/vitest'], ['test']],
  ['b', 'vite.config.mts', 'export default { test: {} }', [UNIT], ['unit']],
  ['c', 'vite.config.ts', 'export default {}', ['@nx/vitest'], []],
  ['d', 'jest.config.js', '', ['@nx/vitest', '@nx/jest/plugin'], ['test']],
  ['e', 'vitest.config.ts', '', ['@nx/jest/plugin'], []],
])('finds the tests of %s, with its %s', (folder, file, text, plugins, targets) => {
  fill(root, { [`${folder}/${file}`]: text });
  expect(inferredTests(`${root}/${folder}`, plugins)).toEqual(targets);
});

it.each([
  ['node --test', true],
  ['vitest run', false],
  [undefined, false],
])('says whether the script %s is for another runner', (test, isOther) => {
  expect(hasOtherRunner(root, { scripts: { test } })).toBe(isOther);
});

it('finds no tests among what is installed', () => {
  fill(root, { 'f/node_modules/a/a.test.js': '', 'f/src/a.ts': '', 'g/src/a.spec.tsx': '' });
  expect(['f', 'g'].map((each) => hasTests(`${root}/${each}`))).toEqual([false, true]);
});
