import fc from 'fast-check';
import { expect, it } from 'vitest';
import { evaluate, leaf } from './expression';
import { parseExpression } from './parse-expression';
import { printExpression } from './print-expression';
import { expressionTexts, SEED } from './testing';

const parse = (text: string) => parseExpression(text, (name) => leaf(name));
const print = (text: string) => printExpression(parse(text), { leaf: String });

it.each([
  ['1 + 2 * 3', 7n],
  ['(1 + 2) * 3', 9n],
  ['10 - 3 - 2', 5n],
  ['-7 / 2', -3n],
  ['-7 % 2', -1n],
  ['min(0x10, 0b11)', 3n],
  ['1 < 2 ? 3 : 4', 3n],
])('folds %s', (text, value) => {
  expect(parse(text)).toEqual({ kind: 'integer', value });
});

it.each([
  ['((a)) + (b * c)', 'a + b * c'],
  ['a - (b - c)', 'a - (b - c)'],
  ['a * (b / c)', 'a * (b / c)'],
  ['(a > 0 ? a : 0) + 1', '(a > 0 ? a : 0) + 1'],
])('prints %s with only the parentheses that it needs', (text, printed) => {
  expect(print(text)).toBe(printed);
});

it.each([
  ['a / (2 - 2)', 'division by zero'],
  ['a +', 'expected a number or a name, found the end'],
  ['a();b', 'expected an operator or the end, found `(`'],
  ['1.5', '`1.5` is not a 64-bit integer'],
  ['4294967296 * 4294967296', 'this overflows 64 bits'],
  ['a < b', 'expected a number, found a comparison'],
  ['('.repeat(1000), 'nested more than 201 deep'],
  [`a${' + a'.repeat(1000)}`, 'nested more than 100 deep'],
  [
    Array(40)
      .fill(`(a${' * a'.repeat(40)})`)
      .join(' + '),
    'more than 1000 operators',
  ],
])('refuses bad text (%#)', (text, message) => {
  expect(() => parse(text)).toThrow(message);
});

it('has no value where the arithmetic fails', () => {
  const lowest = (name: string) => (name === 'a' ? -(2n ** 63n) : -1n);
  for (const text of ['a + b', 'a * b', 'a / b', 'a % b', 'a / (b + 1)']) {
    expect(evaluate(parse(text), lowest)).toBeUndefined();
  }
});

it('reads back whatever it prints', () => {
  fc.assert(
    fc.property(expressionTexts(['a', 'b']), (text) => {
      expect(parse(print(text))).toEqual(parse(text));
    }),
    { seed: SEED, numRuns: 500 },
  );
});
