import { describe, expect, it } from 'vitest';
import { formatReports, formatTotals } from '.';
import { refusal } from '../toolchain/testing';
import { annotated, annotationsOf, TRANSPOSE, TRANSPOSE_ANNOTATED } from './testing';

const FILL = 'export func fill(y: *mut f32, m: i32) { for i in 0..m { y[i] = 1.0 } }';
const TOTAL =
  'export func total(x: *f32, m: i32) -> f32 { let mut s: f32 = 0.0\nfor i in 0..m { s = s + x[i] }\nreturn s }';

it('gives a diff, and each signature before and after', () => {
  const { text, diff, reports } = annotated(TRANSPOSE);
  expect(text).toBe(TRANSPOSE_ANNOTATED);
  expect(diff).toBe(`--- k.ea
+++ k.ea
@@ -1,4 +1,6 @@
-export func transpose(src: *f32, dst: *mut f32, rows: i32, cols: i32) {
+// @shape src: rows, cols
+// @shape dst: cols, rows
+export func transpose(src: *f32, out dst: *mut f32 [cap: cols * rows], rows: i32, cols: i32) {
     for r in 0..rows {
         for c in 0..cols { dst[c * rows + r] = src[r * cols + c] }
     }
`);
  expect(formatReports(reports)).toEqual([
    'transpose\n  before: transpose(src, dst, rows, cols)\n  after:  transpose(src[rows, cols]) -> dst[cols, rows]',
  ]);
  expect(formatTotals(reports)).toBe('Passed by hand: integers 2 -> 0, buffers 1 -> 0.');
});

it('numbers later hunks by the lines that earlier ones add, and marks a last line with no end', () => {
  const { diff } = annotated(`${TOTAL}${'\n'.repeat(9)}${FILL}`);
  expect(diff.match(/^@@.*/gm)).toEqual(['@@ -1,4 +1,5 @@', '@@ -9,4 +10,4 @@']);
  expect(diff).toMatch(
    /\n-export func fill.*\n\\ No newline at end of file\n\+export func fill.*\n\\ No newline at end of file\n$/,
  );
});

describe('the place of a directive', () => {
  it.each([
    [
      'after the comment',
      '// Adds up.\n// @unchecked\n',
      '// Adds up.\n// @unchecked\n// @shape x: m\n',
    ],
    ['after `@fastmath`', '// @fastmath\n', '// @fastmath\n// @shape x: m\n'],
    ['apart from the header', '// The file.\n\n', '// The file.\n\n// @shape x: m\n'],
    ['with the indent', '\t ', '\t // @shape x: m\n\t '],
    [
      'above an attribute',
      '// Adds up.\n#[cfg(x86_64)]\n',
      '// Adds up.\n// @shape x: m\n#[cfg(x86_64)]\n',
    ],
    ['on a line of its own', 'const A: i32 = 1 ', 'const A: i32 = 1 \n// @shape x: m\n'],
  ])('is %s', (_, before, after) => {
    expect(annotated(before + TOTAL).text).toBe(after + TOTAL);
  });

  it('leaves the remarks among the parameters', () => {
    const spread = (y) =>
      FILL.replace('y: *mut f32, m: i32', `\n    ${y}, // y: *mut f32\n    m: i32,\n`);
    expect(annotated(spread('y : *restrict mut f32')).text).toBe(
      spread('out y : *restrict mut f32 [cap: m]'),
    );
  });
});

describe("a file's bytes", () => {
  const utf16 = (text) => Buffer.from(text, 'utf16le');
  it.each([
    ['UTF-8', (text) => Buffer.from(`// é € 😀\n${text}`)],
    ['a byte-order mark', (text) => Buffer.from(`\ufeff${text}`)],
    ['CRLF', (text) => Buffer.from(`// é\n${text}`.replaceAll('\n', '\r\n'))],
    ['CR', (text) => Buffer.from(text.replaceAll('\n', '\r'))],
    ['mixed line ends', (text) => Buffer.from(`// a\n\n${text.replaceAll('\n', '\r\n')}`)],
    ['Windows-1252', (text) => Buffer.from(`// \x80 \xe9\x81\n// \xc3\xa9\n${text}`, 'latin1')],
    ['UTF-16LE', (text) => utf16(`\ufeff// \u0a0d 😀\n${text}`.replaceAll('\n', '\r\n'))],
    ['UTF-16BE', (text) => utf16(`\ufeff// é\n${text}`).swap16()],
    ['UTF-16 with no mark', utf16],
  ])('stay as they are, with %s', (_, encode) => {
    expect(annotated(encode(TRANSPOSE)).bytes).toEqual(encode(TRANSPOSE_ANNOTATED));
  });
});

describe('architectures', () => {
  const copy = (lanes) =>
    `let mut i: i32 = 0\nwhile i + ${lanes} <= n { let v: f32x${lanes} = load(x, i)\nstore(y, i, v)\ni = i + ${lanes} }`;
  const branches = (keyword, name) =>
    [
      ['x86_64', 8],
      ['aarch64', 4],
    ]
      .map(
        ([cfg, lanes]) =>
          `#[cfg(${cfg})]\n${keyword} ${name}(x: *f32, y: *mut f32, n: i32) { ${copy(lanes)} }\n`,
      )
      .join('');

  it('annotates each branch by its own body', () => {
    expect(annotationsOf(branches('export func', 'f'))).toBe(
      '@require n % 8 == 0; y [cap: n]; @require n % 4 == 0; y [cap: n]',
    );
  });

  it('leaves an export on which they disagree', () => {
    const { diff, reports } = annotated(
      `${branches('func', 'g')}export func f(x: *f32, y: *mut f32, n: i32) { g(x, y, n) }`,
    );
    expect(diff).toBe('');
    expect(formatReports(reports)).toEqual([
      'f\n  Its helpers differ by architecture, and so would its annotations.',
    ]);
  });
});

it('says why a buffer that is never read stays', () => {
  const { reports } = annotated(FILL.replace('0..m', '0..m step 2'));
  expect(reports[0].notes).toEqual([
    '`y` stays a parameter: not every element is shown to be written.',
  ]);
});

it('says which body it cannot read, and does the others', () => {
  const unread = `${FILL.replace('1.0', 'one')}\n`;
  const { text, reports } = annotated(unread + TRANSPOSE);
  expect(text).toBe(unread + TRANSPOSE_ANNOTATED);
  expect(reports[0].notes).toEqual(['Not all of it could be read: `one` is not understood.']);
});

describe('a forward and its backward', () => {
  const pair = (incoming) => `export func weigh(x: *f32, w: *f32, y: *mut f32, n: i32) {
    for i in 0..n { y[i] = x[n - 1 - i] * w[i] }
}
export func weigh_backward(x: *f32, ${incoming}: *f32, grad_w: *mut f32, n: i32) {
    for i in 0..n { grad_w[i] = grad_w[i] + x[n - 1 - i] * ${incoming}[i] }
}`;

  it('are tied by their names, and a gradient that is added to becomes an out', () => {
    expect(annotationsOf(pair('grad_y'))).toBe(
      '@shape x, w, y: n; @backward weigh_backward; y [cap: n]; @shape x, grad_y, grad_w: n; grad_w [cap: n]',
    );
  });

  it('get an out for a gradient that a label indexes', () => {
    const source = `export func pick(x: *f32, n: i32, label: *i32) -> f32 { return x[label[0]] }
export func pick_backward(x: *f32, n: i32, label: *i32, grad_return: f32, grad_x: *mut f32) {
    for i in 0..n { grad_x[i] = 0.0 * x[i] }
    grad_x[label[0]] = grad_return
}`;
    expect(annotationsOf(source)).toBe('@backward pick_backward; grad_x [cap: n]');
  });

  it('are not tied if their parameters do not match', () => {
    expect(annotationsOf(pair('dy'))).not.toMatch(/@backward|grad_w \[/);
  });

  it('are left alone if they would no longer match', () => {
    const { diff, reports } = annotated(`// @backward back
export func total(x: *f32, h: i32, w: i32, pitch: i32) -> f32 {
    let mut s: f32 = 0.0
    for r in 0..h { for c in 0..w { s = s + x[r * pitch + c] } }
    return s
}
export func back(grad_return: f32, h: i32, w: i32, pitch: i32, out grad_x: *mut f32 [cap: h * pitch]) {
    for r in 0..h { for c in 0..w { grad_x[r * pitch + c] = grad_return } }
}`);
    expect(diff).toBe('');
    expect(reports.map(({ notes }) => notes.length)).toEqual([1, 1]);
  });
});

it('takes back what would bring an error, and keeps the rest', () => {
  // With no input to take its length from, it could not be split.
  const { text, reports } = annotated(
    `// @parallel\n${FILL.replaceAll(/\bm\b/g, 'n')}\n${TRANSPOSE}`,
  );
  expect(text).toBe(`// @parallel\n${FILL.replaceAll(/\bm\b/g, 'n')}\n${TRANSPOSE_ANNOTATED}`);
  expect(reports[0].notes).toEqual([
    'More was left out, as it would bring a new warning or error.',
  ]);
});

it('tries no out where the author has a `@size`', () => {
  const { reports } = annotated(`// @size dst: rows * cols\n${TRANSPOSE}`);
  expect(reports).toMatchObject([
    { after: { signature: 'transpose(src[rows, cols], dst[cols, rows])' }, notes: [] },
  ]);
});

it('refuses a file that cannot be read, with its place', async () => {
  expect(await refusal(() => annotated(`// @size z: 1\n${FILL}`))).toContain(
    'k.ea:1:10: error: `fill` has no parameter `z`',
  );
});
