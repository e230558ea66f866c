import { describe, expect, it } from 'vitest';
import { FEATURES, planFor, planModule, wrappersOf } from '.';
import { formatShape } from '../model/shapes';
import { readMetadata } from '../model/read-metadata';
import { writeMetadata } from '../model/write-metadata';
import { readAndProve } from '../pipeline';
import { follow } from './testing';

const read = (text) => readAndProve({ name: 'k.ea', text }, { architecture: 'x86_64' });

function complaintsOf(text) {
  const { module, diagnostics, whyUnproven } = read(text);
  const all = [...diagnostics, ...planFor(module, FEATURES, whyUnproven).findings];
  return all.map(({ severity, message }) => `${severity}: ${message}`);
}

function signaturesOf(text, features) {
  const [plan] = planFor(read(text).module, features).exports;
  return wrappersOf(plan).map(({ name, params, results }) => {
    const returned = results.map((each) => `${each.name}${each.scalar ? '[0]' : ''}`);
    return `${name}(${params.map((each) => each.name).join(', ')}) ${returned.join(', ')}`.trim();
  });
}

const ROW_SUMS = `// @shape m: rows, cols
// @shape sums: rows
// @shape total: ()
export func f(m: *f32, rows: i32, cols: i32, out sums: *mut f32 [cap: rows], out total: *mut f32 [cap: 1]) {
  for r in 0..rows { for c in 0..cols { sums[r] = sums[r] + m[r * cols + c] } }
}`;

describe('a signature', () => {
  it.each([
    [FEATURES, ['f(m) sums, total[0]', 'f_into(m, sums) sums, total[0]']],
    [
      ['scalars'],
      ['f(m, rows, cols) sums, total[0]', 'f_into(m, rows, cols, sums) sums, total[0]'],
    ],
    [[], ['f(m, rows, cols) sums, total', 'f_into(m, rows, cols, sums, total) sums, total']],
  ])('follows the features %j', (features, expected) => {
    expect(signaturesOf(ROW_SUMS, features)).toEqual(expected);
  });

  it('keeps an axis that no input has as just a parameter', () => {
    const text = `// @shape x: n + 1, 2\n// @shape y: k, 2
export func f(x: *f32, n: i32, k: i32, out y: *mut f32 [cap: 2 * k]) {}`;
    expect(signaturesOf(text, FEATURES)[0]).toBe('f(x, n, k) y');
  });

  it('has no `_into` form for a scalar alone', () => {
    const text = '// @shape y: ()\nexport func f(out y: *mut f32 [cap: 1]) { y[0] = 1.0 }';
    expect(signaturesOf(text, FEATURES)).toEqual(['f() y[0]']);
  });

  it('returns the start of an input that a shorter out is written over', () => {
    const text = `// @inplace y: x\n// @size x: n
export func f(x: *f32, n: i32, out y: *mut f32 [cap: n / 2]) { for i in 0..n / 2 { y[i] = x[2 * i] } }`;
    expect(signaturesOf(text, FEATURES).at(-1)).toBe('f_inplace(x) x');
    expect(signaturesOf(text, []).join()).not.toContain('inplace');
  });
});

it.each([
  ['', 'x: *f32, len: i32, w: *f32, n: i32', 'n', 'f_inplace(x, w) x'],
  ['// @size x: r * c', 'x: *f32, r: i32, c: i32', 'r * c', 'f_inplace(x, r, c) x'],
  ['// @shape x: r, c\n// @shape y: c, r', 'x: *f32, r: i32, c: i32', 'r * c', 'f_inplace(x) x'],
  ['// @shape x, y: r, c', 'x: *f32, r: i32, c: i32', 'r * c', 'f_inplace(x)'],
  ['', 'x: *f32, n: i32', 'n', 'f_inplace(x)'],
])('returns a view unless the out is just the input: %j (%s)', (more, params, cap, expected) => {
  const text = `// @inplace y: x\n// @unchecked\n${more || '//'}
export func f(${params}, out y: *mut f32 [cap: ${cap}]) {}`;
  expect(signaturesOf(text, FEATURES).at(-1)).toBe(expected);
});

it('holds narrow axes to their type, and not their product', () => {
  const text = '// @shape x: r, c\nexport func f(x: *f32, r: u8, c: u8) {}';
  const [{ allocating }] = planModule(read(text).module).exports;
  expect(follow(allocating, { scalars: { r: 20n, c: 30n }, lengths: { x: 600n } }).called).toBe(
    true,
  );
});

it('refuses in place a cap whose factors are negative, as nothing would be written', () => {
  const text = `// @inplace y: x
export func f(x: *f32, h: i32, w: i32, out y: *mut f32 [cap: h * w]) {
  for r in 0..h { for c in 0..w { y[r * w + c] = x[r * w + c] } } }`;
  const [{ inplace }] = planFor(read(text).module, FEATURES).exports;
  const callWith = (h, w) => follow(inplace, { scalars: { h, w }, lengths: { x: 6n } }).called;
  expect([callWith(2n, 3n), callWith(-2n, -3n)]).toEqual([true, false]);
});

it('shows a printer of the first release nothing new', () => {
  const plan = JSON.stringify(planModule(read(ROW_SUMS).module), (_, value) =>
    typeof value === 'bigint' ? String(value) : value,
  );
  expect(plan).not.toMatch(/"(measure|shape|scalar|inplace)":/);
});

it('keeps shapes in the metadata', () => {
  const text = writeMetadata(read(ROW_SUMS).module);
  const { module, diagnostics } = readMetadata({ name: 'k.ea.json', text });
  expect(diagnostics).toEqual([]);
  expect(writeMetadata(module)).toBe(text);
  expect(JSON.parse(text).exports[0].args[0].shape).toEqual(['rows', 'cols']);
});

describe('the directive', () => {
  const withShape = (axes, more = '') =>
    `const C: i32 = 3\n// @shape x: ${axes}\n${more}export func f(x: *f32, a: i32, b: i32, s: f32) {}`;

  it.each([
    ['a, b', '(a, b)'],
    ['(a, b)', '(a, b)'],
    ['(a,)', '(a,)'],
    ['(a)', '(a,)'],
    ['( )', '()'],
    ['(a + 1) * 2, min(a, b), C  // a remark', '((a + 1) * 2, min(a, b), 3)'],
    ['(a + 1) * (b + 1)', '((a + 1) * (b + 1),)'],
  ])('reads %s', (axes, expected) => {
    const { module, diagnostics } = read(withShape(axes));
    expect(diagnostics).toEqual([]);
    expect(formatShape(module.exports[0].params[0].shape)).toBe(expected);
  });

  it.each([
    ['a, s', 'in an axis of `x`: `s` is `f32`, not an integer'],
    ['a, -1', 'an axis of `x` is negative'],
    ['4294967296, 4294967296, a', 'in the shape of `x`'],
  ])('refuses %j', (axes, message) => {
    expect(complaintsOf(withShape(axes))).toEqual([expect.stringContaining(`error: ${message}`)]);
  });

  it('points at the axis at fault', () => {
    expect(read(withShape('a, c')).diagnostics[0].excerpt).toMatchObject({ line: 2, column: 17 });
  });

  it('refuses more axes than NumPy has', () => {
    expect(() => read(withShape(Array(33).fill('1').join()))).toThrow('more than 32 axes');
  });

  it.each([
    ['// @shape x: b\n', 'the shape of `x` is given twice'],
    ['// @shape s: b\n', '`s` cannot have a shape: it is not a pointer'],
    ['// @size x: unknown\n', '`x` cannot have a shape: its size is `unknown`'],
    ['// @size x: a\n', 'the shape (a, b) of `x` in `f` disagrees with its size `a`'],
    ['// @default s = 1.0\n// @default b = 2\n', '`b` cannot have a default: it is axis 1 of `x`'],
  ])('does not go with %j', (more, message) => {
    expect(complaintsOf(withShape('a, b', more))).toEqual([expect.stringContaining(message)]);
  });

  it('goes with a size that agrees', () => {
    expect(complaintsOf(withShape('a, b', '// @size x: b * a\n'))).toEqual([]);
  });

  it('must agree with a cap', () => {
    expect(complaintsOf(ROW_SUMS.replace('sums: rows', 'sums: cols'))).toEqual([
      'error: the shape (cols,) of `sums` in `f` disagrees with its cap `rows`: 13 elements against 64 when cols = 13, rows = 64',
    ]);
  });

  it('must hold what the body is proven to need', () => {
    expect(complaintsOf(ROW_SUMS.replace('m: rows, cols', 'm: rows, rows'))).toEqual([
      expect.stringMatching(
        /^warning: the shape \(rows, rows\) of `m` in `f` is smaller than the body/,
      ),
    ]);
  });

  it('must have its axes in the order in which the body indexes them', () => {
    expect(complaintsOf(ROW_SUMS)).toEqual([]);
    expect(complaintsOf(ROW_SUMS.replace('m: rows, cols', 'm: cols, rows'))).toEqual([
      'warning: `m` in `f` has the shape (cols, rows), but the body indexes it as (rows, cols)',
    ]);
  });

  it('cannot be that of an out with a count', () => {
    const text =
      '// @shape y: 4\nexport func f(out y: *mut f32 [cap: 4, count: return]) -> i32 { return 0 }';
    expect(complaintsOf(text)).toEqual([
      expect.stringContaining('`y` cannot have a shape: its count'),
    ]);
  });
});
