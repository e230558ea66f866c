import { expect, it } from 'vitest';
import { moduleOf } from '../../source/testing';
import { follows, isAbout, outgrows } from './growth';

const sizeOf = (text: string) =>
  moduleOf(`// @size a: ${text}\nexport func f(n: i32, k: i32, m: i32, a: *i32) {}`).exports[0]
    .params[3].size.declared;

it.each([
  ['n', true],
  ['(n + 10) / 11 * 11', true],
  ['n - n % 8', true],
  ['max(n, 1000000)', true],
  ['k > 0 ? n : 0', true],
  ['max(n, n <= 3 ? n + 4 : 0)', true],
  ['(n * k - 1) / k + 1', true],
  ['n / 8 * 8 + 1', false],
  ['n * k / m', false],
  ['n + k - m', false],
  ['min(n, 1000000)', false],
  ['max(n, k < 0 ? n + 1 : 0)', false],
])('%s follows n: %s', (text, expected) => {
  expect(follows(sizeOf(text), 'n')).toBe(expected);
});

it.each([
  ['n + 1', true, true],
  ['n * k', true, false],
  ['n * k / m + 1', false, false],
  ['(n * k / m * m - m) / k + 1', false, true],
])('%s outgrows n: %s, and is about n: %s', (text, ...expected) => {
  expect([outgrows(sizeOf(text), 'n'), isAbout(sizeOf(text), 'n')]).toEqual(expected);
});
