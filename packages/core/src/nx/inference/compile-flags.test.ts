import { expect, it } from 'vitest';
import { compileFlagsConsumers } from './compile-flags';

const pathsOf = (language, text) =>
  compileFlagsConsumers(language)
    .mentions({ text, above: () => [] })
    .map(({ path }) => path);

it('reads the include path, in either spelling', () => {
  const text = '-std=c++20\r\n-I../my k\r\n\r\n-isystem\n../j\n-DX=../i\n-I';
  expect(pathsOf('cpp', text)).toEqual(['../my k', '../j']);
});

it.each([
  ['-std=c11\n-I../k/dist/c', 'c'],
  ['-std=gnu++17\n-I../k/dist/c', 'cpp'],
  ['-I../k/dist/c/', 'c'],
  ['-I../k/dist/c\n-I../k/dist/cpp', 'cpp'],
  ['-I../k/dist/cmake', 'cpp'],
])('gives %j to %s alone', (text, language) => {
  expect(['c', 'cpp'].filter((each) => pathsOf(each, text).length > 0)).toEqual([language]);
});
