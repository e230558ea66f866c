import { expect, it } from 'vitest';
import { formatCondition } from '../model/module';
import { proofOf } from '../pipeline/testing/judge';

const proofIn = (body: string) =>
  proofOf(`export func f(n: i32, m: i32, key: *i32, a: *mut i32) {\nlet mut i: i32 = 0\n${body}\n}`)
    .proof;
const steps = (by: number, at: string) => `while i + ${by} <= n { a[${at}] = 1\ni = i + ${by} }\n`;

it.each([
  steps(32, 'i + 31') + steps(8, 'i + 7') + steps(1, 'i'),
  'for r in 0..n { for c in 0..m { a[r * m + c] = 1 } }',
  'for r in 0..n { for c in r + 1..n { a[r] = 1 } }',
  'for b in 0..n step 16 { for j in b..min(b + 16, n) { a[j] = 1 } }',
  'for j in 0..n { if key[j] > 0 { a[j] = 1 } else { a[j] = 2 } }',
  'if n < 4 { return }\na[3] = 1',
])('every call reaches the size of %s', (body) => {
  expect(proofIn(body).pointers.get('a')).toEqual(expect.objectContaining({ kind: 'proven' }));
  expect(proofIn(body).pointers.get('a').worstCase).toBeUndefined();
});

it.each([
  `${steps(2, 'i / 2')}if i < n { a[i / 2] = 1 }`,
  steps(8, 'i + 15') + steps(4, 'i + 15'),
  'if m >= 0 { for j in 0..n { a[j] = 1 } }',
  'if n / 4 * 4 < n { a[n] = 1 }',
  'for j in 0..n { if key[j] > 0 { if j < 5 { a[j] = 1 } } else { a[j] = 2 } }',
  'for j in 0..n { if j * 3 == m { a[j] = 1 } }',
])('a call may not reach the size of %s', (body) => {
  expect(proofIn(body).pointers.get('a')).toMatchObject({ kind: 'proven', worstCase: 'path' });
});

it.each([
  [steps(8, 'i + 7'), []],
  ['for j in 0..n * m { a[j] = 1 }', []],
  ['while i + 8 <= m && i < n { a[i] = 1\ni = i + 1 }', [expect.any(String)]],
  ['if m == 1 { for j in 0..n * n { a[j] = 1 } }', ['n * n <= 2147483647']],
])('finds the limits of %s that a valid call may break', (body, limits) => {
  expect(proofIn(body).waivable.map(formatCondition)).toEqual(limits);
});
