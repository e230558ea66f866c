import { expect, it } from 'vitest';
import { readSource } from '../source/read-source';
import { programOf } from './program';
import { reachOf } from './reach';
import { floatsSteer, readsFloatsAsIntegers } from './steering';

function bodiesOf(body: string) {
  const text = `struct S { at: i32 }
    func bin(v: f32) -> i32 { if v > 0.0 { return 1 } return 0 }
    func get(p: *f32, at: i32) -> f32 { return p[at] }
    export func k(x: *f32, y: *mut f32, q: *mut i32, f: f32, n: i32) { let mut m: i32 = 0 ${body} }`;
  const options = { architecture: 'x86_64', compilerVersion: '1.15.0' } as const;
  const { bodies, unread } = reachOf(programOf(readSource({ name: 'k.ea', text }, options)), 'k');
  expect(unread).toBeUndefined();
  return bodies;
}

it.each([
  'y[to_i32(f)] = f',
  'm = to_i32(f) y[0] = get(x, m + 1)',
  'y[bin(f)] = f',
  'for i in 0..n { if x[i] > f { y[m] = f m = m + 1 } }',
  'q[0] = to_i32(f) y[q[0]] = f',
  'let s: S = S { at: to_i32(f) } y[s.at] = f',
  'm = n / to_i32(f)',
  'm = n << to_i32(f)',
  'let v: f32x4 = load_masked(x, 0, to_i32(f))',
  'm = to_i32(f) if m < n && 3 < m { y[3] = f }',
  'm = to_i32(f) if m >= n || 3 >= m { return } y[3] = f',
  'm = to_i32(f) let ok: bool = m < n && 3 < m && x[3] > f',
  'let big: bool = f > 1.0 if big { y[n] = f }',
  'y[0] = f let bits: *mut i32 = ptr_as_i32(y) y[bits[0]] = f',
])('lets a float steer %s', (body) => {
  expect(floatsSteer(bodiesOf(body))).toBe(true);
});

it.each([
  'for i in 0..n { if x[i] * f > f { y[i] = x[i] } else { y[i] = f } }',
  'for i in 0..n { m = to_i32(x[i] * f) if m > 127 { m = 127 } q[i] = m }',
  'for i in 0..n { if x[i] > f { m = i } } q[0] = m',
  'for i in 0..n { y[i] = get(x, q[i]) * f }',
])('lets none steer %s', (body) => {
  expect(floatsSteer(bodiesOf(body))).toBe(false);
});

it.each([
  ['let bits: *mut i32 = ptr_as_i32(y)', true],
  ['let v: i32x4 = load_i32x4(x, 0)', true],
  ['let v: f32x4 = load(x, 0) store(y, 0, v) let w: i32x4 = load(q, 0) store(q, 4, w)', false],
])('knows whether %s reads floats as integers', (body, does) => {
  expect([...bodiesOf(body).values()].some(readsFloatsAsIntegers)).toBe(does);
});
