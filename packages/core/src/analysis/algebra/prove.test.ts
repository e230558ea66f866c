import { expect, it } from 'vitest';
import { rangeOf } from '../../model/types';
import { floor, operation, param, quotient, replaced, unknown } from './atoms';
import { BEFORE_CALL, upperBound } from './bounds';
import { oneHolds } from './cases';
import { natural } from './claims';
import { assume, assumeFits, noFacts } from './facts';
import { add, constant, multiply, subtract, topAtom } from './polynomial';
import { proves } from './prove';

const [n, m] = [param(0, 'n', 'i32'), param(1, 'm', 'i32')];
const i = unknown(3, false);
const below = (low, high) => subtract(high, add(low, 1n));
const counting = assume(noFacts(), i, below(i, n));

it('draws what two bounds on one atom say of the others', () => {
  expect(proves(counting, subtract(n, 1n))).toBe(true);
  expect(proves(counting, subtract(n, 2n))).toBe(false);
  expect(assume(counting, subtract(0n, n)).impossible).toBe(true);
});

it('multiplies a fact only by what is not negative', () => {
  const goal = subtract(multiply(n, m), multiply(add(i, 1n), m));
  expect(proves(counting, goal)).toBe(false);
  expect(proves(assume(counting, m), goal)).toBe(true);
});

it('keeps the rounding in a bound', () => {
  const facts = assume(noFacts(), i, subtract(n, add(multiply(i, 8n), 8n)));
  expect(upperBound(facts, multiply(add(i, 1n), 8n), BEFORE_CALL)).toEqual(
    expect.objectContaining({ key: multiply(floor(n, 8n), 8n).key }),
  );
});

it.each([
  ['u8', 'i32'],
  ['u32', 'i32'],
  ['u8', undefined],
])('does not answer for an unknown %s what it is then asked of an %s', (first, second) => {
  const facts = noFacts();
  expect(proves(facts, unknown(5, true, rangeOf(first)))).toBe(true);
  expect(proves(facts, unknown(5, true, second && rangeOf(second)))).toBe(false);
});

it('knows that a quotient fits only where that was assumed', () => {
  const share = quotient(subtract(n, 5n), m);
  const facts = noFacts();
  expect(proves(assumeFits(facts, topAtom(share), rangeOf('u32')), share)).toBe(true);
  expect(proves(facts, share)).toBe(false);
});

it('replaces an atom within others', () => {
  const value = operation('min', floor(add(i, 9n), 4n), constant(7n));
  expect(
    replaced(value, ({ key }) => (key === topAtom(i).key ? constant(3n) : undefined)).key,
  ).toBe('3');
});

it('shows that one of several ways holds, if they leave no gap', () => {
  const [small, large] = [natural(subtract(7n, n)), natural(subtract(n, 8n))];
  expect(oneHolds(noFacts(), [[small], [large]])).toBe(true);
  expect(oneHolds(noFacts(), [[small], [natural(subtract(n, 9n))]])).toBe(false);
  expect(oneHolds(noFacts(), [[small], [large, natural(m)]])).toBe(false);
});
