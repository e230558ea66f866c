import { expect, it } from 'vitest';
import { readAndProve } from '.';

const read = (body) =>
  readAndProve(
    {
      name: 'k.ea',
      text: `export func f(n: i32) -> i32 {\nlet mut x: i32 = n\n${body}\nreturn x }`,
    },
    { architecture: 'x86_64' },
  ).module;

it.each([
  ['for i in 0..n { x = x + i }', undefined],
  ['while x + 8 <= 100 { x = x + 8 }', undefined],
  ['while x != 1 { x = x * 3 + 1 }', true],
  ['if n > 1 { x = f(n - 1) + f(n - 2) }', true],
])('knows whether %j is open-ended', (body, expected) => {
  expect(read(body).exports[0].openEnded).toBe(expected);
});

it('leaves that out of the fingerprint', () => {
  expect(read('while x != 1 { x = x * 3 + 1 }').fingerprint).toBe(read('').fingerprint);
});
