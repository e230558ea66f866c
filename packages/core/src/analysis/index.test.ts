import { describe, expect, it } from 'vitest';
import { analyse } from '.';
import { programOf } from '../body/program';
import { read } from '../source/testing';
import { subjectOf } from './subject';

const HELPERS = 'func next(p: *i32, at: i32) -> i32 { return at + p[0] }';

/** The kinds of verdict on `a` and on all that is no access, by plain means and then by thorough ones. */
function verdictsOf(body: string): string[] {
  const params = 'a: *mut i32, key: *i32, bytes: *u8, n: i32, m: i32';
  const reading = read(`${HELPERS}\nexport func f(${params}) {\n${body}\n}`);
  const program = programOf(reading);
  const kinds = [false, true].flatMap((thorough) => {
    const subject = subjectOf(program, reading.module.exports[0], program.body('f'), thorough);
    const { verdicts } = analyse(subject, new Set(), []);
    return verdicts.filter(({ param = 'a' }) => param === 'a').map(({ kind }) => kind);
  });
  return [...new Set(kinds)];
}

describe("what a loop's head assumes", () => {
  const hop = (test, next) =>
    verdictsOf(`let mut x: i32 = 0\nwhile x >= 0 && ${test} { a[x] = 1\nx = ${next} }`);
  const loads = (count) => Array.from({ length: count }, (_, at) => `key[${at}]`).join(' + ');

  it.each([
    ['x + 8 <= m', 'x + 8'],
    ['x + 8 <= m', 'to_i32(bytes[x])'],
    ['x + to_i32(bytes[0]) < m', 'x + 1'],
  ])('holds for `%s`, with x = %s', (test, next) => {
    expect(hop(test, next)).toEqual(['bounded']);
  });

  it('is not met by a value that may wrap, however long it is', () => {
    for (let count = 1; count < 90; count++)
      expect([count, ...hop('x + 8 <= m', loads(count))]).toEqual([count, 'unbounded']);
  });

  it.each([
    ['x + key[0] <= m && key[0] >= 0', 'key[1]'],
    ['next(key, x) < m && key[0] > 0', 'key[1]'],
    ['x * 2 < m', 'key[1]'],
  ])('is not met for `%s`, with x = %s', (test, next) => {
    expect(hop(test, next)).toEqual(['unbounded']);
  });

  it('is checked of the first value too', () => {
    const body = 'let mut x: i32 = key[0]\nwhile x >= 0 && x + 8 <= m { a[x] = 1\nx = x + 8 }';
    expect(verdictsOf(body)).toEqual(['unbounded']);
  });
});

it('forgets a tested element once anything is stored', () => {
  const tested = (between) =>
    verdictsOf(`if key[0] >= 0 && key[0] < m { ${between} a[key[0]] = 1 }`);
  expect(tested('').at(-1)).toBe('bounded');
  expect(tested('a[0] = -1')).toContain('unbounded');
});

it('takes a product that may wrap for no bound on its factor', () => {
  const body = 'let k: i32 = key[0]\nif k >= 0 && k * 4 < m { a[k] = 1 }';
  expect(verdictsOf(body)).toEqual(['unbounded']);
});

it.each([
  ['key[0] / (to_i32(bytes[0]) + 1)', 'defined'],
  ['key[0] / (key[1] + 1)', 'hazard'],
  ['reduce_add(load_i32x4(key, 0) ./ ten)', 'defined'],
  ['reduce_add(load_i32x4(key, 0) ./ (ten .- ten))', 'hazard'],
])('judges the divisor in %s: %s', (value, kind) => {
  expect(verdictsOf(`let ten: i32x4 = splat(10)\nlet v: i32 = ${value}`)).toEqual([kind]);
});
