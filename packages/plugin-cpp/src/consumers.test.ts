import { expect, it } from 'vitest';
import { consumers } from './consumers';

it('reads the include path, in either spelling', () => {
  const text = '-std=c++20\r\n-I../my k\r\n\r\n-isystem\n../j\n-DX=../i\n-I';
  const paths = consumers.mentions({ text, above: () => [] }).map(({ path }) => path);
  expect(paths).toEqual(['../my k', '../j']);
});
