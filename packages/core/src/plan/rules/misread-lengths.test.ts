import { expect, it } from 'vitest';
import { readAndProve } from '../../pipeline';
import { formatDiagnostic } from '../../model/diagnostic';
import { FEATURES, planFor } from '..';

function complaints(text: string): string[] {
  const reading = readAndProve({ name: 'k.ea', text }, { architecture: 'x86_64' });
  const { findings } = planFor(reading.module, FEATURES, reading.whyUnproven);
  return [...reading.diagnostics, ...findings.map(reading.locate)].map(formatDiagnostic);
}

const sum = (loop: string, params = 'x: *f32, n: i32') =>
  `export func f(${params}) -> f32 { let mut s: f32 = 0.0 ${loop} return s }`;
const VECTORS =
  'let mut i: i32 = 0 while i + 8 <= n { let v: f32x8 = load(x, i) s = s + reduce_add(v) i = i + 8 }';

it.each([
  [sum('for i in 0..n / 4 { s = s + x[i] }'), '// @size x: n / 4'],
  [sum('for i in 0..(n + 7) / 8 { s = s + x[i] }'), '// @size x: (n + 7) / 8'],
  [sum('for i in 0..n / 2 - 1 { s = s + x[i] }'), '// @size x: max(n / 2 - 1, 0)'],
  [
    'export func f(x: *f32, n: i32, out y: *mut f32 [cap: n]) { for i in 0..n / 2 { y[2 * i] = x[i] } }',
    '// @size x: n / 2',
  ],
  [sum(VECTORS), '// @require n % 8 == 0'],
  [sum(VECTORS, 'n: i32, x: *f32'), '// @require n % 8 == 0'],
  [
    sum(
      `for r in 0..rows { ${VECTORS.replace('x, i', 'x, r * n + i')} }`,
      'x: *f32, rows: i32, n: i32',
    ),
    '// @require n % 8 == 0',
  ],
  [
    `// @size x: rows\n${sum(VECTORS.replace('<= n', '<= rows'), 'rows: i32, x: *f32')}`,
    '// @require rows % 8 == 0',
  ],
  [`// @require n % 4 == 0\n// @require n <= 64\n${sum(VECTORS)}`, '// @require n % 8 == 0'],
  [sum('for b in 0..n / 3 { s = s + x[3 * b + 2] }'), '// @require n % 3 == 0'],
  [
    sum(
      'for i in 0..n - size + 1 { for j in 0..size { s = s + x[i + j] } }',
      'x: *f32, size: i32, n: i32',
    ),
    '// @size x: n',
  ],
])('gives %s a line that silences it: %s', (text, line) => {
  const [warning = '', ...others] = complaints(text);
  expect(others).toEqual([]);
  const lines = warning.match(/(?<=`)\/\/ @[^`]*/g) ?? [];
  expect(lines[0]).toBe(line);
  for (const each of lines) expect(complaints(`${each}\n${text}`)).toEqual([]);
});

const HELPERS = `func scaled(x: *f32, k: i32) -> f32 { return x[0] * to_f32(k) }
func first(x: *f32, k: i32) -> f32 { if k < 1 { return 0.0 } return x[0] }`;

it.each([
  [sum('for i in 0..n { s = s * x[0] + x[1] }'), '2'],
  [sum('s = x[0] * to_f32(n)'), '1'],
  [sum('if n > 1 { s = x[0] * x[0] } else { s = x[0] }'), '1'],
  [`${sum('s = scaled(x, n)')}\n${HELPERS}`, '1'],
  [sum('for i in 0..m { s = s + x[i] / to_f32(n) }', 'x: *f32, n: i32, m: i32'), 'm'],
  ['export kernel f(x: *f32, out y: *mut f32 [cap: n]) over i in n step 1 { y[i] = x[1] }', '2'],
])('warns that the length in %s is no length', (text, size) => {
  const lines = [size, 'n'].map((each) => `// @size x: ${each}`);
  expect(complaints(text)).toEqual([expect.stringContaining(`\`${lines[0]}\`; if not`)]);
  for (const line of lines)
    expect(complaints(`${line}\n${text}`).join()).not.toContain('taken for');
  expect(complaints(`${lines[0]}\n${text}`)).toEqual([]);
});

it.each([
  sum('if n > 3 { s = x[3] }'),
  sum('s = x[0]'),
  sum('let whole: bool = n >= 2 if whole { s = x[0] }'),
  sum('for i in 0..min(n, 16) { s = s + x[i] }'),
  `${sum('s = first(x, n)')}\n${HELPERS}`,
])('takes the length in %s for one', (text) => {
  expect(complaints(text)).toEqual([]);
});

it.each(['i + 8 < n', 'i < n - 8'])('warns that `%s` skips elements at every length', (test) => {
  const loop = VECTORS.replace('i + 8 <= n', test);
  expect(complaints(sum(loop))).toEqual([
    expect.stringContaining(
      'skips the last 1 to 8 elements of `x`, even if `n` is a multiple of 8',
    ),
  ]);
  expect(complaints(sum(`${loop} for j in i..n { s = s + x[j] }`))).toEqual([]);
});

it.each([
  sum('for i in 0..min(n, len) { s = s + x[i] }', 'x: *f32, len: i32, n: i32'),
  sum('for i in 0..n { s = s + x[i] }'),
  sum('for i in 0..n - 1 { s = s + x[i] }'),
  sum('for i in 0..n step 2 { s = s + x[i] }'),
  sum('for i in 0..min(n, 10) { s = s + x[i] }'),
  sum(`${VECTORS} while i < n { s = s + x[i] i = i + 1 }`),
  sum('for i in 0..n { s = s + w[i] * x[i / 32] }', 'w: *f32, x: *f32, n: i32'),
  `// @require n % 16 == 0\n${sum(VECTORS)}`,
  `// @size x: n / 8 * 8\n${sum(VECTORS)}`,
  'export kernel f(x: *mut f32) over i in n step 4 { let v: f32x4 = load(x, i) store(x, i, v) }',
  'export func f(x: *f32, n: i32, out y: *mut f32 [cap: n / 2]) { for i in 0..n / 2 { y[i] = x[2 * i + 1] } }',
])('says nothing of %s', (text) => expect(complaints(text)).toEqual([]));

it.each(['// @size z: n', '// @require n >', '// @default n = x'])(
  'blames no size in the rest of a file for `%s`',
  (directive) => {
    const rest = [
      'export func g(m: *f32, rows: i32, cols: i32) -> f32 { return m[rows * cols] }',
      '// @parallel\nexport func h(a: *mut f32, n: i32, b: *f32) { for i in 0..n { a[i] = b[i] } }',
    ];
    const text = [directive, sum('for i in 0..n { s = s + x[i] }'), ...rest].join('\n');
    expect(complaints(text)).toEqual([expect.stringMatching(/^k\.ea:1:\d+: error/)]);
  },
);
