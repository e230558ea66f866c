import { expect, it } from 'vitest';
import { readAndProve } from '.';

const read = (text: string, compilerVersion?: string) =>
  readAndProve({ name: 'k.ea', text }, { architecture: 'x86_64', compilerVersion });
const warnings = (text: string, version?: string) =>
  read(text, version).diagnostics.map(
    ({ excerpt, message, hint }) => `${excerpt?.line}: ${message} | ${hint}`,
  );
const inBody = (body: string) =>
  `export func k(x: *mut f32, y: *mut i32, b: *u8, n: i32) {\n${body}\n}`;

it.each([
  [
    'let v: i32x4 = load(y, 0)\nlet by: i32x4 = splat(32)\nstore(y, 0, v .<< by)',
    /^4: a shift of `i32` by 32 .*`splat\(31\)`/,
  ],
  [
    'let v: f32x4 = load(x, 0)\nx[0] = v[4]',
    /^3: this lane is not one of the vector's 4.*`min\(index, 3\)`/,
  ],
  [
    'let v: f32x4 = load(x, 0)\nfor j in 0..4 { x[j] = v[j + 1] }',
    /^3: this lane is not one of the vector's 4/,
  ],
  ['y[0] = to_i32(10000000000.0)', /^2: 10000000000 does not fit in `i32`.*`to_i64`/],
  ['if b[0] < 300 { y[0] = 1 }', /^2: 300 does not fit in `u8`, and becomes 44.*`to_i32\(x\)`/],
  ['if x[0] != x[0] { y[0] = 1 }', /^2: .* false for a NaN.*`!\(x == x\)`/],
  [
    'let t: i32 = 1\nif n > 0 { let t: i32 = 2 }\ny[0] = t',
    /^4: `t` here is still the one that a block above declared/,
  ],
])('warns of %s', (body, warning) => {
  expect(warnings(inBody(body))).toEqual([expect.stringMatching(warning)]);
});

it.each([
  'let v: i32x4 = load(y, 0)\nlet by: i32x4 = splat(31)\nstore(y, 0, v .<< by)',
  'y[0] = -2147483648 + n * 2654435761 + to_i32(-2147483648.5)',
  'if x[0] != x[1] && b[0] < 255 { y[0] = 1 }',
  'for i in 0..n { y[i] = 0 }\nfor i in 0..n { let t: i32 = i y[i] = t }',
])('does not warn of %s', (body) => {
  expect(warnings(inBody(body))).toEqual([]);
});

it('warns of a function that an intrinsic hides, under the versions where it does', () => {
  const text = `func max(a: i32, b: i32) -> i32 { return a }\n${inBody('y[0] = max(n, 1)')}`;
  expect(warnings(text)).toEqual([expect.stringContaining('3: this calls the intrinsic `max`')]);
  expect(warnings(text, '1.11.0')).toEqual([]);
});

it.each([
  ['itself', 'p[0].x = q[0].x'],
  ['with no index', 'p.x = q.x'],
  ['a variable', 'let r: *P = p\nr[0].x = q[0].x'],
  ['a helper', 'set(p, q[0].x)'],
])('makes a pointer mutable that is written through %s', (_, body) => {
  const text = `struct P { x: f32 }\nfunc set(r: *P, x: f32) { r[0].x = x }\nexport func k(p: *P, q: *P) {\n${body}\n}`;
  expect(read(text).module.exports[0]?.params.map(({ type }) => type)).toMatchObject([
    { mutable: true },
    { mutable: false },
  ]);
  expect(warnings(text)).toEqual([
    expect.stringMatching(/this writes to `p` of `k`.*`p: \*mut P`/),
  ]);
});

it('warns of a version that it does not know', () => {
  expect(warnings(inBody('y[0] = 1'), '2.0.0')).toEqual([
    expect.stringContaining('`2.0.0`, is not known'),
  ]);
  expect(warnings(inBody('y[0] = 1'), '1.15.3')).toEqual([]);
});
