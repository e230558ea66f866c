import { describe, expect, it } from 'vitest';
import { readSource } from '../source/read-source';
import { programOf } from './program';

const PARAMS = 'x: *mut f32, d: *f64, b: *u8, w: *u32, k: *i64, f: f32, c: u8, n: i32, big: u64';

/** Each flaw of a body, as its kind and its text. */
function flawsOf(body: string, compilerVersion?: string): string[] {
  const text = `struct S { p: *f32 }\nexport func k(${PARAMS}) {\n${body}\n}`;
  const reading = readSource({ name: 'k.ea', text }, { architecture: 'x86_64', compilerVersion });
  const { flaws = [] } = programOf(reading).body('k') ?? {};
  return flaws.map(({ kind, start, end }) => `${kind} ${text.slice(start, end)}`);
}

describe.each(['1.10.0', '1.15.0'])('compiler %s', (version) => {
  it.each([
    ['if x[0] > 0.0 { }', 'literal 0.0'],
    ['x[0] = min(x[0], 1.0)', 'literal 1.0'],
    ['if k[0] == 1 { }', 'literal 1'],
    ['let v: i64 = to_i64(4000000000)', 'literal 4000000000'],
    ['store(x, 0, splat(1.0))', 'literal 1.0'],
    ['let v: f32x8 = load(x, 0) v = fma(v, splat(f), v)', 'vector splat(f)', 'width splat(f)'],
    ['let mut v: f32x8 = load(x, 0) v = splat(f)', 'width splat(f)'],
    ['let v: i32 = to_i32(b[0])', 'sign to_i32(b[0])'],
    ['let v: f32 = to_f32(w[0])', 'sign to_f32(w[0])'],
    ['let v: f32 = x[c]', 'sign x[c]'],
    ['if w[0] < w[1] { }', 'sign w[0] < w[1]'],
    ['if big < big { }', 'sign big < big'],
    ['let v: u8 = reduce_max(load_u8x16(b, 0))', 'sign reduce_max(load_u8x16(b, 0))'],
    ['let s: S = S { p: x } let v: f32 = s.p[0]', 'pointer s.p[0]'],
    ['let v: i32 = to_i32(3000000000.0)', 'range to_i32(3000000000.0)'],
    ['let v: i32 = to_i32(0.0 / 0.0)', 'range to_i32(0.0 / 0.0)'],
    ['foreach (n in 0..2) { } x[n] = f', 'name n'],
  ])('gets wrong: %s', (body, ...flaws) => {
    expect(flawsOf(body, version)).toEqual(flaws);
  });

  it.each([
    'if f > 0.0 && d[0] > 0.0 { x[0] = x[1] * 2.0 }',
    'let v: f32x8 = splat(1.0) store(x, 0, v .* v)',
    'store(x, 0, load(x, 4) .+ splat(f))',
    'let v: i32 = to_i32(c) + to_i32(w[0])',
    'let v: u32 = w[0] / w[1] if v < w[2] || b[0] == b[1] { }',
    'let v: u64 = big / big',
    'let v: i32 = to_i32(f) + to_i32(-2.5)',
    'foreach (i in 0..n) { } foreach (i in 0..n) { x[i] = f }',
  ])('gets right: %s', (body) => {
    expect(flawsOf(body, version)).toEqual([]);
  });
});

it.each([
  ['let mut v: f32 = f if n > 0 { v = x[n] } else { v = f }', '1.11.0', 'branch x[n]'],
  ['let mut v: i32 = 0 if n > 0 { v = 9 / n } else { v = 0 }', '1.11.0', 'branch 9 / n'],
])('is wrong only from a later version: %s', (body, version, flaw) => {
  const before = `1.${Number(version.split('.')[1]) - 1}.0`;
  expect([flawsOf(body, before), flawsOf(body, version)]).toEqual([[], [flaw]]);
});
