import { describe, expect, it } from 'vitest';
import { annotationsOf } from './testing';

/** A parameter is an `i32`, unless it is `*in` or `!written`. A `;` ends a line. */
function kernel(params, body, { above = '', returns = '' } = {}) {
  const typed = params.split(' ').map((each) => {
    const type = { '*': '*f32', '!': '*mut f32', '#': '*mut i32', '%': '*i32' }[each[0]];
    return type ? `${each.slice(1)}: ${type}` : `${each}: i32`;
  });
  return `${above}export func f(${typed.join(', ')})${returns} {\n${body.replaceAll(';', '\n')}\n}\n`;
}

const grid = (body) => `for r in 0..h { for c in 0..w { ${body} } }`;
const interior = (body) =>
  `for r in 1..h - 1 { for c in 1..w - 1 { let i: i32 = r * w + c; ${body} } }`;
const rowsOfVectors = (test, tail = '') =>
  `for r in 0..h { let mut c: i32 = 0; while ${test} { let v: f32x8 = load(x, r * w + c); store(y, r * w + c, v); c = c + 8 }; ${tail} }`;
const summing = (loop) => `let mut s: f32 = 0.0; ${loop}`;
const SAME = '@shape x, y: h, w; y [cap: h * w]';

function check(cases) {
  it.each(Object.entries(cases))('%s', (_, [params, body, expected, options]) => {
    expect(annotationsOf(kernel(params, body, options))).toBe(expected);
  });
}

describe('a window', () => {
  check({
    'whose size is not the length': [
      '*x size !y n',
      'for i in 0..n - size + 1 { let mut s: f32 = 0.0; for j in 0..size { s = s + x[i + j] }; y[i] = s }',
      '@shape x: n; @shape y: n + 1 - size; y [cap: n + 1 - size]',
    ],
  });
});

describe('a fixed state', () => {
  check({
    'and a number of steps': ['!x n', 'for i in 0..n { x[0] = x[0] + x[1] }', '@shape x: 2'],
  });
});

describe('a loop that stops a step early', () => {
  check({
    'keeps its warning': [
      '*x !y n',
      'let mut i: i32 = 0; while i + 4 < n { let v: f32x4 = load(x, i); store(y, i, v); i = i + 4 }',
      '',
    ],
  });
});

describe('shapes', () => {
  check({
    'a transpose in tiles': [
      '*x !y h w',
      `for r0 in 0..h step 16 { for c0 in 0..w step 16 { let r1: i32 = min(r0 + 16, h); let mut c1: i32 = c0 + 16; if c1 > w { c1 = w }
       for r in r0..r1 { for c in c0..c1 { y[c * h + r] = x[r * w + c] } } } }`,
      '@shape x: h, w; @shape y: w, h; y [cap: w * h]',
    ],
    'a product that is cleared, and then added to': [
      '*a *b !y m k n',
      'for i in 0..m * n { y[i] = 0.0 }; for i in 0..m { for p in 0..k { for j in 0..n { y[i * n + j] = y[i * n + j] + a[i * k + p] * b[p * n + j] } } }',
      '@shape a: m, k; @shape b: k, n; @shape y: m, n; y [cap: m * n]',
    ],
    'a fixed matrix': [
      '*x !y',
      'for i in 0..4 { for j in 0..4 { y[j * 4 + i] = x[i * 4 + j] } }',
      '@shape x, y: 4, 4; y [cap: 16]',
    ],
    channels: [
      '*x !y w h',
      grid('let p: i32 = (r * w + c) * 3; y[r * w + c] = x[p] + x[p + 1] + x[p + 2]'),
      '@shape x: h, w, 3; @shape y: h, w; y [cap: h * w]',
    ],
    'planes that are written out': [
      '*x n !y',
      'for i in 0..n { y[i] = x[2 * i]; y[n + i] = x[2 * i + 1] }',
      '@shape x: n, 2; @shape y: 2, n; y [cap: 2 * n]',
    ],
    'a repeated axis, flipped': [
      '*x !y n',
      'for r in 0..n { for c in 0..n { y[(n - 1 - r) * n + n - 1 - c] = x[r * n + c] } }',
      '@shape x, y: n, n; y [cap: n * n]',
    ],
    'a diagonal': ['*x n', summing('for i in 0..n { s = s + x[i * n + i] }'), '@shape x: n, n'],
    'a stencil that leaves its border': [
      '*x !y w h',
      interior('y[i] = x[i - 1] + x[i + 1] + x[i - w] + x[i + w]'),
      '@shape x, y: h, w',
    ],
    'a stencil that writes its border': [
      '*x !y w h',
      grid(
        'let i: i32 = r * w + c; if r == 0 || r == h - 1 { y[i] = 0.0 } else { y[i] = x[i - w] + x[i + w] }',
      ),
      SAME,
    ],
    'a stencil whose border has loops of its own': [
      '*x !y h w',
      `for c in 0..w { y[c] = 0.0; y[(h - 1) * w + c] = 0.0 }
       for r in 1..h - 1 { y[r * w] = 0.0; y[r * w + w - 1] = 0.0; for c in 1..w - 1 { y[r * w + c] = x[r * w + c - w] + x[r * w + c + w] } }`,
      '@shape x, y: h, w; @require h >= 1; @require w >= 1; y [cap: h * w]',
    ],
    'rows that wrap around': [
      '*x !y h w',
      grid('y[r * w + c] = x[(r + 1) % h * w + (c + 1) % w] + x[r * w + c]'),
      SAME,
    ],
    padding: [
      '*x !y h w',
      `for i in 0..(h + 2) * (w + 2) { y[i] = 0.0 }; ${grid('y[(r + 1) * (w + 2) + c + 1] = x[r * w + c]')}`,
      '@shape x: h, w; @shape y: h + 2, w + 2; y [cap: (h + 2) * (w + 2)]',
    ],
    'a return from empty calls': [
      '*x !y h w',
      `if h <= 0 || w <= 0 { return }; ${grid('y[r * w + c] = x[r * w + c]')}`,
      SAME,
    ],
    'a return from others too': [
      '*x !y h w',
      `if h <= 0 || w <= 1 { return }; ${grid('y[r * w + c] = x[r * w + c]')}`,
      '@shape x, y: h, w',
    ],
    'a convolution': [
      '*x *k !y h w kh kw',
      `let ow: i32 = w - kw + 1; for r in 0..h - kh + 1 { for c in 0..ow { let mut s: f32 = 0.0
       for a in 0..kh { for b in 0..kw { s = s + x[(r + a) * w + c + b] * k[a * kw + b] } }; y[r * ow + c] = s } }`,
      '@shape x: h, w; @shape k: kh, kw; @shape y: h + 1 - kh, w + 1 - kw; y [cap: (h + 1 - kh) * (w + 1 - kw)]',
    ],
    pooling: [
      '*x !y h w',
      'for r in 0..h / 2 { for c in 0..w / 2 { let i: i32 = 2 * r * w + 2 * c; y[r * (w / 2) + c] = x[i] + x[i + w + 1] } }',
      '@shape x: h, w; @shape y: h / 2, w / 2; y [cap: h / 2 * (w / 2)]',
    ],
    'every other row and column': [
      '*x !y h w',
      'for r in 0..h / 2 { for c in 0..w / 2 { y[r * (w / 2) + c] = x[2 * r * w + 2 * c] } }',
      '@shape x: h, w; @shape y: h / 2, w / 2; y [cap: h / 2 * (w / 2)]',
    ],
    'every other row, by the height of the result': [
      '*x !y h w',
      grid('y[r * w + c] = x[2 * r * w + c]'),
      '@shape x: 2 * h, w; @shape y: h, w; y [cap: h * w]',
    ],
    'an image of twice the size': [
      '*x !y h w',
      grid('for a in 0..2 { for b in 0..2 { y[(2 * r + a) * 2 * w + 2 * c + b] = x[r * w + c] } }'),
      '@shape x: h, w; @shape y: 2 * h, 2 * w; y [cap: 2 * h * (2 * w)]',
    ],
    'vectors with a scalar tail': [
      '*x !y h w',
      rowsOfVectors('c + 8 <= w', 'while c < w { y[r * w + c] = x[r * w + c]; c = c + 1 }'),
      SAME,
    ],
    'vectors with a masked tail': [
      '*x !y h w',
      rowsOfVectors(
        'c + 8 <= w',
        'if c < w { let v: f32x8 = load_masked(x, r * w + c, w - c); store_masked(y, r * w + c, v, w - c) }',
      ),
      SAME,
    ],
    'a helper': [
      '*m *x !y h w',
      'for r in 0..h { y[r] = dot(m, r * w, x, w) }',
      '@shape m: h, w; @shape x: w; @shape y: h; y [cap: h]',
      {
        above: `func dot(a: *f32, at: i32, b: *f32, n: i32) -> f32 { let mut s: f32 = 0.0\nfor i in 0..n { s = s + a[at + i] * b[i] }\nreturn s }\n`,
      },
    ],
    'a constant, by its name': [
      '*x n',
      summing('for i in 0..n { for c in 0..CHANNELS { s = s + x[i * CHANNELS + c] } }'),
      '@shape x: n, CHANNELS',
      { above: 'const CHANNELS: i32 = 4\n' },
    ],
  });
});

describe('strides', () => {
  check({
    'lines that lie apart': [
      '*x h w stride',
      summing(grid('s = s + x[r * stride + c]')),
      '@shape x: h, w; @stride x: stride',
    ],
    'one for each array, and an out': [
      '*x xs !y ys h w',
      grid('y[r * ys + c] = x[r * xs + c]'),
      '@shape x, y: h, w; @stride x: xs; @stride y: ys; y [cap: h * ys]',
    ],
    'a stencil, with one for both': [
      '*x !y h w pitch',
      'for r in 1..h - 1 { for c in 1..w - 1 { let i: i32 = r * pitch + c; y[i] = x[i - pitch] + x[i + pitch] + x[i - 1] + x[i + 1] } }',
      '@shape x, y: h, w; @stride x, y: pitch',
    ],
    channels: [
      '*x !y h w pitch',
      grid('let p: i32 = r * pitch + 3 * c; y[r * w + c] = x[p] + x[p + 1] + x[p + 2]'),
      '@shape x: h, w, 3; @shape y: h, w; @stride x: pitch; y [cap: h * w]',
    ],
    'a leading dimension': [
      '*a lda *v !y h w',
      'for r in 0..h { y[r] = 0.0; for c in 0..w { y[r] = y[r] + a[r * lda + c] * v[c] } }',
      '@shape a: h, w; @shape v: w; @shape y: h; @stride a: lda; y [cap: h]',
    ],
    'none for every so-manyth element': [
      '*x h by',
      summing('for r in 0..h { s = s + x[r * by] }'),
      '',
    ],
    "none that is another array's axis": [
      '*x *z h w k',
      summing(
        `${grid('s = s + z[r * w + c]')}; for r in 0..h { for c in 0..k { s = s + x[r * w + c] } }`,
      ),
      '@shape z: h, w',
    ],
  });
});

describe('one row', () => {
  const NORM = `${summing('for i in 0..n { s = s + x[i] }')}; for i in 0..n { y[i] = x[i] / s * w[i] }`;
  check({
    'gets its shape, though its length needs no size': [
      '*x *w !y n',
      NORM,
      '@shape x, w, y: n; y [cap: n]',
    ],
    'but not if it is element-wise': [
      '*x !y m',
      'for i in 0..m { y[i] = 2.0 * x[i] }',
      '@size x: m; y [cap: m]',
    ],
    'or may be cut anywhere': [
      '*x n',
      summing('for i in 0..n { s = s + x[i] }; return s'),
      '@parallel sum',
      { above: '// @parallel sum\n', returns: ' -> f32' },
    ],
    'whose first element is read by itself': [
      '*x !y n',
      'let mut m: f32 = x[0]; for i in 1..n { m = max(m, x[i]) }; for i in 0..n { y[i] = x[i] - m }',
      '@shape x, y: n; @require n >= 1; y [cap: n]',
    ],
    'and a label for it': [
      '*x n %label',
      summing('for i in 0..n { s = s + x[i] }; s = s - x[label[0]]'),
      '@shape x: n; @shape label: ()',
    ],
    'a table stays shared': [
      '*x *w !y n',
      'for i in 0..n { y[i] = x[n - 1 - i] * w[0] + w[1] }',
      '@shape x, y: n; y [cap: n]',
    ],
  });
});

describe('no shape of several axes', () => {
  check({
    'for one loop, which shows no order of the axes': [
      '*x !y w h',
      'for i in 0..w * h { y[i] = x[3 * i] + x[3 * i + 2] }',
      'y [cap: w * h]',
    ],
    'for some of the rows': [
      '*x first h w',
      summing('for r in first..h { for c in 0..w { s = s + x[r * w + c] } }'),
      '',
    ],
    'for an array that is read along both orders': [
      '*x h w',
      summing(grid('s = s + x[r * w + c] + x[c * h + r]')),
      '',
    ],
    'for the steps of a vector loop': [
      '!y',
      'let v: f32x8 = splat(1.0); for i in 0..64 step 8 { store(y, i, v) }',
      'y [cap: 64]',
    ],
    'for the groups of a flat array': [
      '*x !y n g',
      'for b in 0..n / g { y[b] = 0.0; for j in 0..g { y[b] = y[b] + x[b * g + j] } }',
      '@shape x: n; @shape y: n / g; y [cap: n / g]',
    ],
    'for one element past a length': [
      '*x n',
      summing('for i in 0..n { s = s + x[i] }; s = s + x[n]'),
      '@shape x: n + 1',
    ],
    'for one element past the rows': [
      '*x m',
      summing('for i in 0..m { s = s + x[4 * i] + x[4 * i + 3] }; s = s + x[4 * m]'),
      '',
    ],
    'for rows that an array chooses': [
      '*table %ids !y n_ids w',
      'for r in 0..n_ids { for c in 0..w { y[r * w + c] = table[ids[r] * w + c] } }',
      '@shape ids: n_ids; @shape y: n_ids, w; y [cap: n_ids * w]',
    ],
  });
});

describe('sizes', () => {
  check({
    'a length under any name': [
      '*x x_len *taps n_taps !y',
      'for i in 0..x_len - n_taps + 1 { y[i] = 0.0; for t in 0..n_taps { y[i] = y[i] + x[i + t] * taps[t] } }',
      '@shape x: x_len; @shape taps: n_taps; @shape y: x_len + 1 - n_taps; y [cap: x_len + 1 - n_taps]',
    ],
    'not the end of a range': ['*x start end', summing('for i in start..end { s = s + x[i] }'), ''],
    'not a part of an array that has a length': [
      '*x n k',
      summing('for i in 0..k { s = s + x[i] }'),
      '',
    ],
    'not the most that may be written': [
      'limit #primes',
      'let mut k: i32 = 0; for i in 0..limit { if i % 7 == 3 { primes[k] = i; k = k + 1 } }',
      '',
    ],
    'a table whose keys are tested': [
      '%keys n #bins n_bins',
      'for i in 0..n { let k: i32 = keys[i]; if k >= 0 && k < n_bins { bins[k] = bins[k] + 1 } }',
      '@shape keys: n; @shape bins: n_bins',
    ],
    'a square in one loop': [
      '*x n',
      summing('for i in 0..n * n { s = s + x[i] }'),
      '@size x: n * n',
    ],
    'not a length that only a loose bound exceeds': [
      '!x n',
      'let mut h: i32 = 1; while h < n { for i in 0..n { x[i] = x[i + h] }; h = h * 2 }',
      '',
    ],
    'an array that some calls need to be longer than the new length': [
      '*x !y m mode',
      'for i in 0..m { y[i] = x[i] }; if mode < 0 { y[m] = 1.0 }',
      '@shape x: m',
    ],
    'a count of codes': ['*x n', summing('for i in 0..n / 4 { s = s + x[i] }'), '@shape x: n / 4'],
    'a length that would pass to a fixed array': [
      '*seed n !y',
      'for i in 0..n { y[i] = seed[0] + seed[1] }',
      '@shape seed: 2; @shape y: n; y [cap: n]',
    ],
    'a length that would pass to an array with no proof': [
      '*x !y n',
      'let mut at: i32 = 0; for i in 0..n { y[i] = x[at]; at = to_i32(x[at]) }',
      '@size x: unknown; y [cap: n]',
    ],
    'a length that would pass to a table, which may be short': [
      '*x !y n',
      'for i in 0..n { y[i] = x[max(min(to_i32(x[0]), 255), 0)] }',
      '@size x: 0; y [cap: n]',
    ],
  });
});

describe('requirements', () => {
  check({
    'a dropped tail': [
      '*x !y n',
      'let mut i: i32 = 0; while i + 8 <= n { let v: f32x8 = load(x, i); store(y, i, v); i = i + 8 }',
      '@require n % 8 == 0; y [cap: n]',
    ],
    'a dropped tail of each row': [
      '*x !y h w',
      rowsOfVectors('c + 8 <= w'),
      '@shape x, y: h, w; @require w % 8 == 0; y [cap: h * w]',
    ],
    'a last step that runs into the next row': [
      '*x !y h w',
      rowsOfVectors('c < w'),
      '@shape x, y: h, w; @require w % 8 == 0; y [cap: h * w]',
    ],
    'none where the author has a stronger one': [
      '*x !y h w',
      rowsOfVectors('c < w'),
      '@require w % 16 == 0; @shape x, y: h, w; y [cap: h * w]',
      { above: '// @require w % 16 == 0\n' },
    ],
    'none for an array that may be padded': [
      '*x k',
      summing('for i in 0..k step 8 { let v: f32x8 = load(x, i); s = s + reduce_add(v) }'),
      '',
    ],
    'a first element': [
      '*x !y n',
      'y[0] = x[0]; for i in 1..n { y[i] = y[i - 1] + x[i] }',
      '@shape x, y: n; @require n >= 1; y [cap: n]',
    ],
  });
});

describe('outs', () => {
  const FILTER = 'let mut k: i32 = 0; for i in 0..n { if x[i] > 0.0 { y[k] = x[i]; k = k + 1 } }';
  check({
    'a single cell': [
      '*x n !total',
      summing('for i in 0..n { s = s + x[i] }; total[0] = s'),
      '@shape x: n; @shape total: (); total [cap: 1]',
    ],
    downwards: [
      '*x !y n',
      'let mut i: i32 = n - 1; while i >= 0 { y[i] = x[i]; i = i - 1 }',
      '@shape x, y: n; y [cap: n]',
    ],
    'one element fewer, in an unrolled loop': [
      '*x m !y',
      'let mut i: i32 = 0; while i + 2 < m { y[i] = x[i + 1]; y[i + 1] = x[i + 2]; i = i + 2 }; while i + 1 < m { y[i] = x[i + 1]; i = i + 1 }',
      '@shape x: m; @shape y: m - 1; y [cap: m - 1]',
    ],
    'a write that a branch follows, which stores elsewhere': [
      '#z *x !y n mode',
      'for i in 0..n { y[i] = x[i]; if mode > 0 { z[to_i32(x[i])] = 1 } }',
      'y [cap: n]',
    ],
    'two parts': [
      '*a na *b nb !y',
      'for i in 0..na { y[i] = a[i] }; for i in 0..nb { y[na + i] = b[i] }',
      '@shape a: na; @shape b: nb; @shape y: na + nb; y [cap: na + nb]',
    ],
    'a row that is made of the one above': [
      '*x !y h w',
      grid('if r > 0 { y[r * w + c] = x[r * w + c] + y[(r - 1) * w + c] } else { y[c] = x[c] }'),
      SAME,
    ],
    'a filter and its count': [
      '*x n !y #kept',
      `${FILTER}; kept[0] = k`,
      'y [cap: n, count: kept]; kept [cap: 1]',
    ],
    'a filter that returns its count': [
      '*x n !y',
      `${FILTER}; return k`,
      'y [cap: n, count: return]',
      { returns: ' -> i32' },
    ],
    'a filter that may write one more when a parameter is negative': [
      '*x n mode !y #kept',
      `${FILTER}; if mode < 0 { y[k] = 0.0; k = k + 1 }; kept[0] = k`,
      'y [cap: n + 1, count: kept]; kept [cap: 1]',
    ],
  });
});

describe('no out', () => {
  const each = (body, shapes = '') => ['*x !y n mode', `for i in 0..n { ${body} }`, shapes];
  check({
    'where an old element is added to': each('y[i] = y[i] + x[i]'),
    'where a later element is read': each('y[i] = y[n - 1 - i]', '@shape y: n'),
    'where the data decides': each('if x[i] > 0.0 { y[i] = x[i] }'),
    'where a parameter decides': each('if mode >= 0 { y[i] = x[i] }'),
    'after an early return': each('if x[i] < 0.0 { return }; y[i] = x[i]'),
    'where it is read in a condition': each(
      'if x[i] > 0.0 && y[i] > 0.0 { y[i] = 1.0 } else { y[i] = 0.0 }',
    ),
    'with gaps': ['*x !y n', 'for i in 0..n step 2 { y[i] = x[i] }', '@shape x, y: n'],
    'for a cell that an empty call leaves': ['*x n !last', 'for i in 0..n { last[0] = x[i] }', ''],
    'for a filter that gives no count': [
      '*x n !y',
      'let mut k: i32 = 0; for i in 0..n { if x[i] > 0.0 { y[k] = x[i]; k = k + 1 } }',
      '',
    ],
    'for a pointer that is not `*mut`': ['*x *y n', 'for i in 0..n { y[i] = x[i] }', ''],
  });

  it('for a struct of which a field is left', () => {
    const source = `struct P { a: f32, b: f32 }\nexport func f(p: *mut P, n: i32) { for i in 0..n { p[i].a = 1.0 } }`;
    expect(annotationsOf(source)).toBe('');
  });
});

describe("the author's annotations", () => {
  const COPY = grid('y[r * w + c] = x[r * w + c]');
  const under = (line, expected) => [
    '*x !y h w',
    COPY,
    `${line}; ${expected}`,
    { above: `// ${line}\n` },
  ];
  check({
    'a size gets its shape, and rules an out out': under('@size x, y: w * h', '@shape x, y: h, w'),
    'a size that is more gets none': under('@size x: h * w + 8', '@shape y: h, w; y [cap: h * w]'),
    'a shape gives the cap': under('@shape y: h * w', '@shape x: h, w; y [cap: h * w]'),
    'an unknown size stays so': under('@size x: unknown', '@shape y: h, w; y [cap: h * w]'),
    'a default stays in the signature': under('@default w = 4', '@shape y: h, w; y [cap: h * w]'),
  });

  it.each([
    ['[cap: w * h]', '@shape x, y: h, w; y [cap: w * h]'],
    ['[cap: w * h + 1]', '@shape x: h, w; y [cap: w * h + 1]'],
    ['[cap: w * h, count: w]', '@shape x: h, w; y [cap: w * h, count: w]'],
  ])('an out with %s', (cap, expected) => {
    const source = kernel('*x !y h w', COPY).replace('y: *mut f32', `out y: *mut f32 ${cap}`);
    expect(annotationsOf(source)).toBe(expected);
  });
});

describe('a worst case that no call reaches', () => {
  check({
    'a neighbour that is tested first': [
      '*x n !y',
      'for i in 0..n { let mut j: i32 = i + 1; if j >= n { j = i }; y[i] = x[j] }',
      '@size x: 0; y [cap: n]',
    ],
  });
});
