import { describe, expect, it } from 'vitest';
import type { Reduction } from '../../model/module';
import { splitOf } from './split';
import { programWith } from './testing';

const CUTS = { length: 'n', grain: 64n, least: 32_768n };

/** The grain, or what stands in the way. */
function outcome(program, more = {}): bigint | string {
  const split = splitOf(program, 'f', { ...CUTS, ...more });
  return split.kind === 'splits' ? split.grain : split.why;
}

const steps = (by: number, pass: string) =>
  `let mut i: i32 = 0 while i + ${by} <= n { ${pass} i = i + ${by} }`;
const copies = (by: number) => steps(by, `for j in 0..${by} { y[i + j] = x[i + j] }`);
const TAIL = 'while i < n { y[i] = x[i] i = i + 1 }';

describe('a loop over the elements', () => {
  it.each([
    [`${copies(8)} ${TAIL}`, 64n],
    [`${steps(3, 'y[i] = x[i] y[i + 1] = 0 y[i + 2] = k')} ${TAIL}`, 192n],
    [copies(24), 192n],
    [
      `${copies(128)} while i + 4 <= n { let v: i32x4 = load(x, i) store(y, i, v) i = i + 4 } ${TAIL}`,
      128n,
    ],
    [`if k > 0 { ${copies(3)} } else { ${copies(5)} }`, 960n],
  ])('keeps each pass between two cuts in %s', (body, expected) => {
    expect(outcome(programWith(body))).toBe(expected);
  });

  it.each([
    [
      'is ended by its bound',
      'let mut end: i32 = n for i in 0..end { y[i] = 1 if x[i] == 0 { end = i } }',
    ],
    ['has a step that no chunk could keep', steps(4099, 'y[i] = 0')],
    ['stores on the right of `||`', 'for i in 0..n { let done: bool = i > 40 || mark(y, i) }'],
    ['divides an index that has wrapped', 'for i in 0..n { y[i] = x[i * 65536 / 65536] }'],
    ['tests a length that has wrapped', 'if n * 40000 > 0 { for i in 0..n { y[i] = 1 } }'],
    [
      'tests what the last chunk may turn',
      'if n - n % 64 * 10000 > 0 { for i in 0..n { y[i] = 1 } }',
    ],
    ['has a tail that reaches far back', 'for j in 0..n % 64 { y[n - 1 - j * 1000] = 0 }'],
    [
      'is hidden by a constant that wraps',
      'let big: i64 = 4294967296 for i in 0..n { if to_i32(big) == 0 { y[i] = i } }',
    ],
    [
      'is hidden by an unsigned difference',
      'let a: u32 = 1 let b: u32 = 2 for i in 0..n { if a - b > a { y[i] = i } }',
    ],
  ])('is not split if it %s', (_, body) => {
    expect(outcome(programWith(body))).toBeTypeOf('string');
  });

  it.each([
    ['if n == 0 { return } for i in 0..n { y[i] = x[i] }', true],
    ['for i in 0..n { y[i] = x[i] if n < 100 { y[i] = i } }', false],
    ...[8, 4].map((most) => [
      `for i in 0..n step 8 { let v: i32x8 = load_masked(x, i, min(n - i, ${most})) store_masked(y, i, v, n - i) }`,
      most === 8,
    ]),
  ])('may be of any length where its elements are reordered: %s', (body, free) => {
    expect(outcome(programWith(body))).toBe(64n);
    expect(outcome(programWith(body), { reordered: true }) === 64n).toBe(free);
  });
});

describe('a share of the result', () => {
  const splits = (reduction: Reduction, body: string, element: string, result = element) =>
    outcome(programWith(body, element, result), { reduction }) === 64n;
  const PASSES = { sum: 's = s + x[i]', min: 'if x[i] < s { s = x[i] }' };

  it.each([
    ['sum', 'i32', 'i64', false],
    ['sum', 'u8', 'i32', false],
    ['sum', 'i32', 'f64', false],
    ['sum', 'f32', 'i32', false],
    ['sum', 'i64', 'i32', true],
    ['sum', 'u32', 'i32', true],
    ['sum', 'f32', 'f64', true],
    ['min', 'i64', 'i32', false],
    ['min', 'u32', 'i32', false],
    ['min', 'u64', 'i64', false],
    ['min', 'f32', 'i32', false],
    ['min', 'u32', 'i64', true],
    ['min', 'i64', 'f32', true],
    ['min', 'f64', 'f32', true],
  ] as const)('by `%s` of %s, converted to %s, is one: %s', (by, from, to, expected) => {
    const start = by === 'min' ? 'k' : from.startsWith('f') ? '0.0' : '0';
    const body = `let mut s: ${from} = ${start} for i in 0..n { ${PASSES[by]} } return to_${to}(s)`;
    expect(splits(by, body, from, to)).toBe(expected);
  });

  it.each([
    ['let mut s: i64 = 0 for i in 0..n { s = s + to_i64(x[i]) } return s', true],
    ['let mut s: i64 = 0 for i in 0..n { s = to_i64(to_i32(s) + x[i]) } return s', false],
    [`let mut a: i32x4 = splat(0) ${steps(4, 'a = a .+ load(x, i)')} return to_i64(a[0])`, false],
    [
      `let mut a: i32x4 = splat(0) ${steps(4, 'a = a .+ load(x, i)')} return to_i64(reduce_add(a))`,
      false,
    ],
    ['return to_i64(n)', true],
    ['return to_i64(n * 40000)', false],
  ])('is a sum in 64 bits in `%s`: %s', (body, expected) => {
    expect(splits('sum', body, 'i32', 'i64')).toBe(expected);
  });

  const REST = 'while i < n { m = min(m, x[i]) i = i + 1 }';
  const pairs = (pass: string, rest: string) =>
    `let mut m: i32 = x[0] let mut i: i32 = 1 while i + 2 <= n { ${pass} i = i + 2 } ${rest} return m`;
  const UNROLLED = `let mut a: i32x4 = load(x, 0) let mut b: i32x4 = a let mut i: i32 = 4
    while i + 8 <= n { a = min(a, load(x, i)) b = min(b, load(x, i + 4)) i = i + 8 }
    a = min(a, b) while i + 4 <= n { a = min(a, load(x, i)) i = i + 4 }
    let mut m: i32 = reduce_min(a) ${REST} return m`;
  const lanes = (seed: string, result: string) =>
    `let mut a: i32x4 = ${seed} ${steps(4, 'a = min(a, load(x, i))')} return ${result}`;
  it.each([
    ['let mut m: i32 = x[0] for i in 1..n { m = min(m, x[i]) } return min(m, k)', true],
    ['let mut m: i32 = x[0] for i in 0..n { m = min(m, x[i] + k) } return m', false],
    ['let mut m: i32 = x[0] for i in 0..n { if k > 0 { m = min(m, x[i]) } } return m', false],
    ['let mut m: i32 = x[0] for i in 0..n { if k > 0 && x[i] < m { m = x[i] } } return m', false],
    ['let mut m: i32 = x[0] if k > 0 { for i in 0..n { m = min(m, x[i]) } } return m', false],
    [`let mut m: i32 = x[0] ${steps(2, 'm = min(m, x[i + 1])')} return m`, false],
    ['let first: i32 = x[0] let mut m: i32 = k for i in 1..n { m = min(m, x[i]) } return m', false],
    ['return x[0]', false],
    [pairs('m = min(m, min(x[i], x[i + 1]))', REST), true],
    [pairs('m = min(m, min(x[i], x[i + 1]))', ''), false],
    [pairs('m = min(m, x[i])', REST), false],
    [pairs('m = min(m, x[i + 1])', REST), false],
    [pairs('m = min(m, min(x[i], x[i + 1]))', `if k > 0 { ${REST} }`), false],
    [pairs('m = min(m, min(x[i], x[i + 1]))', REST.replace('x[i]', 'x[i] + 1')), false],
    [UNROLLED, true],
    [UNROLLED.replace('min(a, b)', 'a'), false],
    [lanes('splat(x[0])', 'reduce_min(a)'), true],
    [lanes('load(x, 0)', 'min(a[1], a[3])'), true],
    [lanes('splat(x[0])', 'a[3]'), false],
  ])('starts from the first elements in `%s`: %s', (body, expected) => {
    expect(splits('min', body, 'i32')).toBe(expected);
  });

  it.each([
    ['0.0', true],
    ['k', false],
  ])('is the root of a greatest value that starts from %s: %s', (start, expected) => {
    const body = `let mut m: f32 = ${start} for i in 0..n { m = max(m, x[i]) } return sqrt(m)`;
    expect(splits('max', body, 'f32')).toBe(expected);
  });
});
