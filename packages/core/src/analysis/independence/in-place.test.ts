import { expect, it } from 'vitest';
import { clobberedInputs } from './in-place';
import { programWith } from './testing';

const isSafe = (body: string): boolean =>
  clobberedInputs(programWith(body), 'f', new Map([['y', ['x']]])).get('y').length === 0;

it.each([
  'for i in 0..n { y[i] = x[i + 1000] }',
  'for i in 0..n { y[i] = x[i + k - k] }',
  'let mut i: i32 = n - 1 while i > 0 { y[i] = x[i - 1] i = i - 1 }',
  'let mut i: i64 = 0 while i < to_i64(n) { y[i] = x[to_i32(i)] i = i + 1 }',
  'let mut j: i32 = 0 for i in 0..n { y[i] = x[j] j = j + 1 if k > 0 { j = j + 1 } }',
])('writes over the input in %s', (body) => expect(isSafe(body)).toBe(true));

const DEEP = Array.from({ length: 12 }, (_, at) => `let k${at + 1}: i32 = k${at} * (k${at} + n)`);

it.each([
  ['an offset that wraps', 'for i in 1..n { y[i] = x[i + 2147483647 + 2147483647 + 1] }'],
  ['a factor that wraps', 'for i in 0..n { y[i] = x[i * 65536 * 65536] }'],
  ['a step that wraps', 'let mut j: i32 = 0 for i in 0..n { y[i] = x[j] j = j + 65536 * 65536 }'],
  [
    'a step that is cut',
    'let by: i64 = 4294967296 let mut j: i64 = 0 for i in 0..n { y[i] = x[to_i32(j)] j = j + by }',
  ],
  [
    'an unsigned quotient',
    'let a: u32 = 0 let b: u32 = (a - 2) / 2147483647 for i in 0..n { y[i + to_i32(b)] = x[i] }',
  ],
  ['a narrow counter', 'let mut j: u8 = 0 for i in 0..n { y[i] = x[j] j = j + 1 }'],
  [
    'a value that is too long',
    `let k0: i32 = k ${DEEP.join(' ')} for i in 0..n { y[i] = x[i + k12 - k12 * n] }`,
  ],
  ['an index that writes before the value is read', 'for i in 0..n { y[put(y, i, 0)] = x[i] }'],
  ['a value of another pass', 'for i in 0..n { let at: i32 = x[i] y[at] = x[at] }'],
])('copies the input for %s', (_, body) => expect(isSafe(body)).toBe(false));
