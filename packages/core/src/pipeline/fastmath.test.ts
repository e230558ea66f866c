import { expect, it } from 'vitest';
import { readAndProve } from '.';

const HELPERS = `func sigmoid(v: f32) -> f32 { return 1.0 / (1.0 + exp(0.0 - v)) }
func total(p: *f32, m: i32) -> f32 { let mut t: f32 = 0.0 for j in 0..m { t = t + p[j] } return t }`;

/** The text that each note about the directive points at. */
function notesOn(body: string, comment = ''): string[] {
  const head = 'export func f(x: *f32, y: *mut f32, at: *i32, n: i32, k: i32) -> f32';
  const start = 'let mut s: f32 = 0.0 let mut c: f32 = 0.0';
  const text = `${HELPERS}\n${comment}\n${head} {\n${start}\n${body}\nreturn s }`;
  const { notes = [], diagnostics } = readAndProve(
    { name: 'k.ea', text },
    { architecture: 'x86_64' },
  );
  expect(diagnostics).toEqual([]);
  return notes.flatMap(({ hint, excerpt }) =>
    hint?.includes('@fastmath') ? excerpt.text.substr(excerpt.column - 1, excerpt.length) : [],
  );
}

const SUM = 'for i in 0..n { s = s + x[i] }';
const KAHAN = 'for i in 0..n { let v: f32 = x[i] - c let t: f32 = s + v c = (t - s) - v s = t }';

it.each([
  [SUM, 's + x[i]'],
  ['for i in 0..n { let mut v: f32 = x[i] if v < c { v = c } s = v + s }', 'v + s'],
  ['for i in 0..n { s = 0.0 for j in 0..k { s = s + x[i * k + j] } y[i] = s }', 's + x[i * k + j]'],
  ['for i in 0..n { let d: f32 = x[i] - y[i] s = s + d c = c + d * d }', 's + d'],
  ['s = total(x, n)', 't + p[j]'],
  ['for i in 0..n { y[i] = exp(x[i]) s = s + y[i] }', 'exp(x[i])'],
  ['for i in 0..n { y[i] = sigmoid(x[i]) }', 'exp(0.0 - v)'],
  ['for i in 0..n { let v: f32x4 = load(x, 4 * i) store(y, 4 * i, exp(v)) }', 'exp(v)'],
])('notes %s', (body, place) => {
  expect(notesOn(body)).toEqual([place]);
  expect(notesOn(body, '// @fastmath')).toEqual([]);
});

it.each([
  ['one `exp`', 's = sigmoid(x[0]) + exp(x[1])'],
  ['a sum of integers', 'let mut m: i32 = 0 for i in 0..n { m = m + at[i] }'],
  ['running totals', 'for i in 0..n { s = s + x[i] y[i] = s }'],
  ['a recurrence', 'for i in 0..n { c = c * 0.5 + x[i] s = s + c }'],
  ['a sum in an `if`', 'for i in 0..n { if x[i] > c { s = s + x[i] } }'],
  ['a short sum', 'for i in 0..3 { s = s + x[i] }'],
  ['a sum that may end early', 'for i in 0..n { if at[i] < 0 { return s } s = s + x[i] }'],
  ['a sum of a column', 'for i in 0..n { s = s + x[i * k] }'],
  ['a sum of another column', 'for i in 0..n { s = s + x[i * k + 1] }'],
  ['a sum through indexes', 'for i in 0..n { s = s + x[at[i]] }'],
  [
    'a sum of vectors, and its tail',
    `let mut v: f32x4 = splat(0.0) for i in 0..k { v = v .+ load(x, 4 * i) } s = reduce_add(v) ${SUM}`,
  ],
  ["Kahan's sum", KAHAN],
  ["a sum beside Kahan's", `${KAHAN} c = total(x, n)`],
  [
    "Neumaier's sum of an `exp`",
    'for i in 0..n { let v: f32 = exp(x[i]) let t: f32 = s + v c = c + ((s - t) + v) s = t }',
  ],
  ['a sum of rounded values', 'for i in 0..n { s = s + ((x[i] + 12582912.0) - 12582912.0) }'],
  [
    'the errors of products',
    'for i in 0..n { let v: f32 = x[i] let p: f32 = v * v s = s + fma(v, v, -p) }',
  ],
])('says nothing of %s', (_, body) => {
  expect(notesOn(body)).toEqual([]);
});
