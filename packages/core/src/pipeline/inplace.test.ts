import { describe, expect, it } from 'vitest';
import { readAndProve } from '.';

const read = (text) => readAndProve({ name: 'k.ea', text }, { architecture: 'x86_64' });
const errorsOf = (text) =>
  read(text).diagnostics.flatMap(({ severity, message }) => (severity === 'error' ? message : []));

const MAP = (body, directive = '') =>
  `${directive}\nexport func f(x: *f32, n: i32, k: i32, out y: *mut f32 [cap: n]) { ${body} }`;
const VECTORS = (body) =>
  `let mut i: i32 = 0 while i + 4 <= n { let v: f32x4 = load(x, i) ${body} i = i + 4 }`;
const MASKED = (count) =>
  `let w: f32x4 = load_masked(x, i, ${count}) store_masked(y, i, w, ${count})`;
const TAIL = 'while i < n { y[i] = x[i] i = i + 1 }';

describe('@inplace', () => {
  const OVER = '// @inplace y: x';
  const FILTER = (body) => `${OVER}
export func f(x: *i32, n: i32, out y: *mut i32 [cap: n, count: return]) -> i32 {
  let mut k: i32 = 0 for i in 0..n { ${body} } return k }`;
  const UPDATE = (body) => `${OVER}\nexport func f(x: *f32, y: *mut f32, n: i32) { ${body} }`;

  it.each([
    MAP('for i in 0..n { y[i] = x[i] * x[i] }', OVER),
    MAP(`${VECTORS('store(y, i, v)')} ${TAIL}`, OVER),
    MAP('let mut s: f32 = 0.0 for i in 0..n { s = s + x[i] y[i] = s }', OVER),
    MAP(
      'let mut s: f32 = 0.0 for i in 0..n { y[i] = exp(x[i]) s = s + y[i] } for i in 0..n { y[i] = y[i] / s }',
      OVER,
    ),
    `${OVER}
export func f(x: *f32, rows: i32, cols: i32, out y: *mut f32 [cap: rows * cols]) {
  for r in 0..rows { for c in 0..cols { y[r * cols + c] = x[r * cols + c] + to_f32(r) } } }`,
    UPDATE('for i in 0..n - 1 { y[i] = x[i + 1] - x[i] }'),
    UPDATE('let mut i: i32 = n - 1 while i > 0 { y[i] = x[i] - x[i - 1] i = i - 1 }'),
    FILTER('if x[i] > 0 { y[k] = x[i] k = k + 1 }'),
    FILTER('let v: i32 = x[i] y[k] = v if v > 0 { k = k + 1 }'),
    MAP('for i in 0..n { y[i] = x[n - 1 - i] }', `${OVER}\n// @unchecked`),
  ])('is borne out by %s', (text) => expect(errorsOf(text)).toEqual([]));

  it.each([
    MAP('for i in 0..n { y[i] = x[n - 1 - i] }', OVER),
    MAP('for i in 0..n { y[i] = x[i] - x[0] }', OVER),
    MAP('for i in 0..n { y[i] = x[i] y[i] = y[i] * 2.0 + x[i] }', OVER),
    UPDATE('for i in 1..n { y[i] = x[i] - x[i - 1] }'),
    UPDATE('let mut i: i32 = n - 2 while i >= 0 { y[i] = x[i + 1] i = i - 1 }'),
  ])('would read what it has overwritten in %s', (text) => {
    expect(errorsOf(text)).toEqual([
      '`f` cannot write `y` over `x`: it may use an element of `x` after writing that of `y`',
    ]);
  });

  it.each([
    MAP('for i in 0..n { if x[i] > 0.0 { y[i] = x[i] } }', OVER),
    MAP('for i in 0..n { y[i] = y[i] + x[i] }', OVER),
    MAP(VECTORS('store(y, i, v)'), OVER),
    FILTER('if x[i] > 0 { y[k] = x[i] } k = k + 1'),
    FILTER('if x[i] > 0 { y[k] = y[k] + x[i] k = k + 1 }'),
  ])('would miss its zeros in %s', (text) => {
    expect(errorsOf(text)).toEqual([expect.stringContaining('the zeros that `y` starts with')]);
  });

  it.each([
    ['y: x', 'x: *restrict f32, y: *mut f32', '`x` is `restrict`'],
    ['y: x', 'x: *f32, y: *restrict mut f32', '`y` is `restrict`'],
    ['y: x', 'x: *i32, y: *mut f32', 'one holds `f32`, and the other `i32`'],
    ['x: y', 'x: *f32, y: *mut f32', '`x` is neither an out nor `*mut`'],
    ['y: y', 'y: *mut f32', 'they are one parameter'],
    ['y: x', 'x: f32, y: *mut f32', '`x` is not an input array'],
    ['y: x', 'out x: *mut f32 [cap: 1], y: *mut f32', '`x` is not an input array'],
    ['y: x\n// @inplace z: x', 'x: *f32, y: *mut f32, z: *mut f32', '`y` already is'],
    ['y: x\n// @inplace z: y', 'x: *f32, y: *mut f32, z: *mut f32', 'leaves the signature'],
    ['y: x', 'x: *i32, y: *mut i32, out z: *mut i32 [cap: 1, count: y]', 'holds a count'],
    ['y: x\n// @shape x: 4, 2\n// @shape y: 4', 'x: *f32, y: *mut f32', 'both their shapes'],
    ['y: x\n// @shape y: ()', 'x: *f32, out y: *mut f32 [cap: 1]', 'returned as a scalar'],
  ])('%s is refused for (%s)', (pair, params, message) => {
    const text = `// @inplace ${pair}\nexport func f(${params}) {}`;
    expect(errorsOf(text)).toEqual([expect.stringContaining(message)]);
  });
});

describe('an element-wise export', () => {
  const isElementwise = (text) => read(text).module.exports[0].elementwise ?? false;

  it.each([
    MAP('for i in 0..n { y[i] = x[i] * to_f32(k) }'),
    MAP('for i in 0..n { if x[i] > 0.0 { y[i] = x[i] } }'),
    MAP(`${VECTORS('store(y, i, v)')} ${TAIL}`),
    MAP(VECTORS('store(y, i, sqrt(v))'), '// @require n % 4 == 0'),
    MAP(`${VECTORS('store(y, i, v)')} if i < n { ${MASKED('n - i')} }`),
    MAP(`for i in 0..n step 4 { ${MASKED('min(4, n - i)')} }`),
    `export kernel f(x: *f32, out y: *mut f32 [cap: n]) over i in n step 4 tail scalar { y[i] = x[i] } {
      let v: f32x4 = load(x, i) store(y, i, v) }`,
    'export kernel f(x: *mut f32) over i in n step 4 { let v: f32x4 = load(x, i) store(x, i, v .* v) }',
    'export func f(x: *mut f32, n: i32) { for i in 0..n { x[i] = g(x[i]) } } func g(v: f32) -> f32 { return v * v }',
  ])('is %s', (text) => expect(isElementwise(text)).toBe(true));

  it.each([
    MAP('for i in 0..n { y[i] = x[i] + to_f32(i) }'),
    MAP('for i in 0..n { y[i] = x[i] / to_f32(n) }'),
    MAP('for i in 0..n { y[i] = x[n - 1 - i] }'),
    MAP('for i in 1..n { y[i] = x[i] }'),
    MAP('for i in 0..n step 2 { y[i] = x[i] }'),
    MAP(`${VECTORS('store_masked(y, i, v, 3)')} ${TAIL}`),
    MAP(`${VECTORS('store_masked(y, i, v, k)')} ${TAIL}`),
    MAP(`${VECTORS('store(y, i, v)')} if i < n { y[i] = x[i] }`),
    MAP(`${VECTORS('store(y, i, v)')} if i < n { ${MASKED('1')} }`),
    MAP(`${VECTORS('store(y, i, v)')} i = i + 1 ${TAIL}`),
    MAP(`for j in 0..n { y[j] = x[j] } ${VECTORS('store(y, i, v .* v)')}`),
    MAP('let mut s: f32 = 0.0 for i in 0..n { s = s + x[i] y[i] = s }'),
    MAP(VECTORS('store(y, i, v)')),
    MAP(`${VECTORS('store(y, i, shuffle(v, [1, 0, 3, 2]))')} ${TAIL}`),
    MAP(`${VECTORS('store(y, i, v .* [1.0, 2.0, 3.0, 4.0]f32x4)')} ${TAIL}`),
    MAP(`${VECTORS('let w: f32x4 = splat(v[0]) store(y, i, w)')} ${TAIL}`),
    MAP(`${VECTORS('let w: f32x4 = splat(x[i]) store(y, i, w)')} ${TAIL}`),
    MAP('for i in 0..n step 2 { y[i] = x[i + 1] y[i + 1] = x[i] }', '// @require n % 2 == 0'),
  ])('is not %s', (text) => expect(isElementwise(text)).toBe(false));
});
