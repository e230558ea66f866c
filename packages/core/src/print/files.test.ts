import { expect, it } from 'vitest';
import { collectFiles } from './files';

const file = (path: string, text = '') => ({ path, text });

it('takes one file twice, but not two files at one path', () => {
  expect(collectFiles([file('b'), file('a/c'), file('b')])).toEqual([file('a/c'), file('b')]);
  expect(() => collectFiles([file('b'), file('b', 'x')])).toThrow('two different files');
});

it.each(['../a', '/a', 'a/../../b', 'a\\b', ''])('refuses %j', (path) => {
  expect(() => collectFiles([file(path)])).toThrow('not a path inside the output folder');
});
