import { describe, expect, it } from 'vitest';
import { formatCondition, formatExpr } from '../model/module';
import { readMetadata } from '../model/read-metadata';
import { writeMetadata } from '../model/write-metadata';
import { trustedSites } from '../pipeline/guard';
import { proofOf, prove } from '../pipeline/testing/judge';

const PARAMS = 'a: *mut f32, keys: *i32, n: i32, m: i32';

/** What is known of `a` in the last export of a source, which must survive the metadata. */
function analyse(source: string, version?: string, warnings = 0) {
  const reading = prove(source, version);
  // Many a body here reads one key and loops to `n`, which then is no length of `keys`.
  const others = reading.diagnostics.filter(({ message }) => !message.includes('length of `keys`'));
  expect(others).toHaveLength(warnings);
  const text = writeMetadata(reading.module);
  expect(writeMetadata(readMetadata({ name: 'k.ea.json', text }).module)).toBe(text);

  const { name, params, guard, limits = [] } = reading.module.exports.at(-1);
  const {
    proven,
    filled = false,
    unknown,
    worstCase,
  } = params.find((each) => each.name === 'a').size ?? {};
  const why = reading.whyUnproven(name, 'a');
  return {
    size: proven && formatExpr(proven),
    limits: limits.map(formatCondition),
    filled,
    unknown,
    worstCase,
    twin: guard?.calls,
    hazard: reading.whyUnproven(name, '')?.reason,
    ...why,
  };
}

const inBody = (
  body: string,
  { params = PARAMS, before = '', version = '1.10.0', warnings = 0 } = {},
) => analyse(`${before}\nexport func f(${params}) {\n${body}\n}`, version, warnings);

const NEWER = { version: '1.15.0' };

const SIMD =
  'let mut i: i32 = 0\nlet v: f32x8 = splat(1.0)\nwhile i + 8 <= n { store(a, i, v)\ni = i + 8 }';

describe('proves', () => {
  it.each([
    ['nothing', 'prefetch(a, n + 64)', '0'],
    ['a constant index', 'a[2] = a[0]', '3'],
    ['a loop', 'for i in 0..n { a[i] = 1.0 }', 'n'],
    ['a loop that may not run', 'for i in 0..n { a[i + 1] = 1.0 }', 'n > 0 ? n + 1 : 0'],
    ['a loop that never runs', 'for i in 4..4 { a[i] = 1.0 }', '0'],
    ['a loop downwards', 'let mut i: i32 = n\nwhile i > 0 { i = i - 1\na[i] = 1.0 }', 'n'],
    ['a loop and its tail', `${SIMD}\nwhile i < n { a[i] = 1.0\ni = i + 1 }`, 'n'],
    ['a masked tail', `${SIMD}\nif i < n { store_masked(a, i, v, n - i) }`, 'n'],
    ['whole vectors, rounded down', SIMD, 'n / 8 * 8'],
    [
      'whole vectors, rounded up',
      'for i in 0..n step 8 { let v: f32x8 = load(a, i) }',
      '(n + 7) / 8 * 8',
    ],
    ['a first element and a loop', 'a[0] = 0.0\nfor i in 1..n { a[i] = a[i - 1] }', 'max(n, 1)'],
    ['an early return', 'if n <= 0 { return }\na[n - 1] = a[0]', 'n'],
    ['a product', 'for r in 0..n { for c in 0..m { a[r * m + c] = 1.0 } }', 'n * m'],
    ['a triangle', 'for r in 0..n { for c in 0..r + 1 { a[r * n + c] = 1.0 } }', 'n * n'],
    [
      'a running index',
      'let mut k: i32 = 0\nfor r in 0..n { for c in 0..m { a[k] = 1.0\nk = k + 1 } }',
      'n * m',
    ],
    ['a guard', 'for i in 0..n { if i < m { a[i] = 1.0 } }', 'min(n, m)'],
    [
      'a guard in a condition',
      'for i in 0..n { if i > 0 && a[i - 1] > a[i] { return } }',
      'n >= 2 ? n : 0',
    ],
    ['an inequality', 'for i in 0..n { if i != 0 { a[i - 1] = 1.0 } }', 'max(n - 1, 0)'],
    ['a mode', 'if m == 2 { a[4] = 1.0 }', 'm == 2 ? 5 : 0'],
    ['a flag', 'if m != 0 { a[4] = 1.0 }', 'm != 0 ? 5 : 0'],
    [
      'a clamp',
      'for i in 0..n { let mut j: i32 = i + m\nif j < 0 { j = 0 }\nif j >= n { j = n - 1 }\na[j] = 1.0 }',
      'min(max(n + m, 1), n)',
    ],
    ['a remainder', 'for i in 0..n { a[i % m] = 1.0 }', 'min(n, m)'],
    ['a quotient', 'for i in 0..n { a[i / 32] = 1.0 }', '(n + 31) / 32'],
    [
      'tiles',
      'let mut t: i32 = 0\nwhile t < n { for i in t..min(t + m, n) { a[i] = 1.0 }\nt = t + m }',
      'm > 0 ? n : 0',
    ],
    [
      'a filter',
      'let mut k: i32 = 0\nfor i in 0..n { if keys[i] > 0 { a[k] = 1.0\nk = k + 1 } }',
      'n',
    ],
    ['a search', 'let mut i: i32 = 0\nwhile i < n && keys[i] != 0 { a[i] = 1.0\ni = i + 1 }', 'n'],
    ['a key that is checked', 'let k: i32 = keys[0]\nif k >= 0 && k < m { a[k] = 1.0 }', 'm'],
    [
      'a bisection',
      'let mut lo: i32 = 0\nlet mut hi: i32 = n\nwhile lo < hi { let mid: i32 = lo + (hi - lo) / 2\nif a[mid] < a[lo] { lo = mid + 1 } else { hi = mid } }',
      'n',
    ],
    [
      'an offset and what is left',
      'let mut left: i32 = n\nlet mut at: i32 = 0\nwhile left > 0 { let k: i32 = min(left, 8)\nlet v: f32x8 = load_masked(a, at, k)\nat = at + k\nleft = left - k }',
      'n',
    ],
    ['an alias', 'let b: *mut f32 = a\nb[3] = 1.0', '4'],
    ['a load with no hint', 'let s: f32 = reduce_add(load(a, 0))', '4'],
    [
      'a load beside a variable',
      'let v: f32x8 = splat(0.0)\nlet s: f32 = reduce_add(load(a, 0) .* v)',
      '8',
    ],
    ['a typed load', 'let s: f32 = reduce_add(load_f32x8(a, 1))', '9'],
    ["a bare splat, which is of the array's type", 'store(a, 1, splat(0.0))', '5'],
    ['a load inside an intrinsic', 'let v: f32x8 = sqrt(load(a, 0))', '8'],
    ['a mask that may be negative', 'let v: f32x8 = load_masked(a, 0, keys[0])', '8'],
  ])('%s', (_, body, size) => {
    expect(inBody(body).size).toBe(size);
  });

  it('through constants and calls', () => {
    const before = `const WIDTH: i32 = 3
      func at(row: i32) -> i32 { return row * WIDTH }
      func clear(p: *mut f32, from: i32) { for i in 0..WIDTH { p[from + i] = 0.0 } }`;
    expect(inBody('for r in 0..n { clear(a, at(r)) }', { before }).size).toBe('3 * n');
  });

  it('fields of structs', () => {
    const options = { params: 'a: *mut P, n: i32', before: 'struct P { x: f32 }' };
    expect(inBody('a.x = 1.0', options).size).toBe('1');
    expect(inBody('for i in 0..n { a[i].x = 1.0 }', options).size).toBe('n');
  });

  it('a kernel', () => {
    const kernel = (tail) =>
      `export kernel f(a: *f32) over i in n step 8 ${tail} { let v: f32x8 = load(a, i) }`;
    expect(analyse(kernel('tail scalar { let x: f32 = a[i] }')).size).toBe('n');
    expect(analyse(kernel('tail mask { let v: f32x8 = load_masked(a, i, n - i) }')).size).toBe('n');
    expect(analyse(kernel('tail pad')).size).toBe('n / 8 * 8');
  });

  it('with the help of a requirement', () => {
    const body = 'for i in 0..n { a[i + m] = 1.0 }';
    const size = 'n > 0 ? n + m : 0';
    expect(inBody(body)).toMatchObject({
      size,
      twin: 'some',
      limits: expect.arrayContaining(['m >= 0']),
    });
    expect(inBody(body, { before: '// @require m >= 0' })).toMatchObject({ size, twin: undefined });
  });
});

const each = (body: string) => `for i in 0..n { ${body} }`;
const ring = (step: string, start = '0') =>
  `let mut at: i32 = ${start}\n${each(`a[at] = 1.0\n${step}`)}`;
const KEYS = 'let k: i32x8 = load(keys, 0)';
const BYTES = { params: 'a: *mut f32, keys: *u8, n: i32, m: i32' };

describe('proves a worst case for', () => {
  it.each([
    [
      'the place of a maximum',
      `let mut best: i32 = 0\n${each('if keys[i] > keys[best] { best = i }')}\na[best] = 1.0`,
      'max(n, 1)',
    ],
    [
      'a way up a heap',
      'let mut c: i32 = n - 1\nwhile c > 0 && keys[c] > 0 { c = (c - 1) / 2\na[c] = 1.0 }',
      'n / 2',
    ],
    [
      'a way down a heap',
      'let mut c: i32 = 0\nwhile c < n { a[c] = 1.0\nif keys[c] > 0 { c = 2 * c + 1 } else { c = 2 * c + 2 } }',
      'n',
    ],
    ['a remainder that is made positive', 'a[(keys[0] % 16 + 16) % 16] = 1.0', '16'],
    ['a clamp by `min` and `max`', 'a[min(max(keys[0], 0), m - 1)] = 1.0', 'm'],
    [
      'a clamp by tests',
      'let mut k: i32 = keys[0]\nif k < 0 { k = 0 } else if k >= m { k = m - 1 }\na[k] = 1.0',
      'm',
    ],
    ['a ring with a remainder', ring('at = (at + 1) % m'), 'n > 0 ? max(m, 1) : 0'],
    ['a ring with a test', ring('at = at + 1\nif at >= m { at = 0 }'), 'n > 0 ? max(m, 1) : 0'],
    [
      'a ring with a test for equality',
      ring('at = at + 1\nif at == m { at = 0 }'),
      'n > 0 ? m : 0',
    ],
    [
      'probing',
      ring('if keys[i] > 0 { at = (at + 1) % 64 }', '(keys[0] % 64 + 64) % 64'),
      'n > 0 ? 64 : 0',
    ],
    [
      'a merge',
      `let mut i: i32 = 0 let mut j: i32 = 0 let mut k: i32 = 0
      while i < n && j < m { a[k] = 1.0 if keys[i] > 0 { i = i + 1 k = k + 1 } else { j = j + 1 k = k + 1 } }`,
      'min(n, m) > 0 ? n + m - 1 : 0',
    ],
    [
      'the bits of a mask',
      'let mut bits: i32 = to_i32(keys[0]) let mut k: i32 = 0\nwhile bits != 0 { if bits % 2 == 1 { a[k] = 1.0 k = k + 1 } bits = bits / 2 }',
      '8',
      BYTES,
    ],
    [
      'a test on the element itself',
      each('if keys[i] >= 0 && keys[i] < m { a[keys[i]] = a[keys[i]] + 1.0 }'),
      'n > 0 ? m : 0',
    ],
    ['masked lanes', `${KEYS} let v: f32x8 = gather(a, k .& splat(15))`, '16'],
    ['lanes masked by a size', `${KEYS} let v: f32x8 = gather(a, k .& splat(m - 1))`, 'm'],
    [
      'clamped lanes',
      `${KEYS} scatter(a, min(max(k, splat(0)), splat(9)), splat(1.0))`,
      '10',
      NEWER,
    ],
    [
      'lanes clamped by `select`',
      `${KEYS} let low: i32x8 = splat(0) let high: i32x8 = splat(m - 1)
      let raised: i32x8 = select(k .< low, low, k)
      let v: f32x8 = gather(a, select(raised .<= high, raised, high))`,
      'm',
    ],
    [
      'one of the lanes',
      `${KEYS} let low: i32x8 = k .& splat(3) a[low[2] + reduce_max(low)] = 1.0`,
      '7',
    ],
    ['a byte', 'a[keys[0]] = 1.0', '256', BYTES],
    ['a widened byte', 'a[to_i32(keys[0]) + 1] = 1.0', '257', BYTES],
    [
      'widened bytes',
      'let k: u8x16 = load(keys, 0) let v: f32x8 = gather(a, widen_u8_i32x8(k))',
      '256',
      BYTES,
    ],
    ['an unsigned remainder', 'a[keys[0] % 10] = 1.0', '10', { params: 'a: *mut f32, keys: *u64' }],
    ['a mask', 'a[keys[0] & 1023] = 1.0', '1024', NEWER],
    ['a ring with a mask', each('a[i & (m - 1)] = 1.0'), 'min(n, m)', NEWER],
    ['bits put together', 'a[((keys[0] & 3) << 4) | (keys[1] & 15)] = 1.0', '64', NEWER],
    [
      'the top of a hash',
      'a[keys[0] >> 24] = 1.0',
      '256',
      { ...NEWER, params: 'a: *mut f32, keys: *u32' },
    ],
  ])('%s', (_, body, size, options?) => {
    expect(inBody(body, options)).toMatchObject({
      size,
      worstCase: expect.any(String),
      twin: 'some',
    });
  });

  const tested = (between: string) =>
    `if keys[0] >= 0 && keys[0] < m { ${between}\na[keys[0]] = 1.0 }`;
  it.each([
    ['a store after the test', tested('a[0] = 1.0')],
    ['a store on one path', tested('if n > 0 { a[0] = 1.0 }')],
    ['a vector store', tested('store(a, 0, splat(1.0))')],
    ['a call that stores', tested('let k: i32 = clear(a)')],
    [
      'a store in an earlier pass',
      'if keys[0] >= 0 && keys[0] < m { for i in 0..n { a[keys[0]] = 1.0 } }',
    ],
    [
      'a store within the test',
      'if keys[0] >= 0 && keys[0] < m && clear(a) == 0 { a[keys[0]] = 1.0 }',
    ],
    ['a test on another element', 'if keys[0] >= 0 && keys[1] < m { a[keys[0]] = 1.0 }'],
    [
      'a ring that steps over its end',
      ring('at = at + 2\nif at == m { at = 0 }').replace('0..n', '0..keys[0]'),
    ],
    [
      'a clamp the wrong way',
      `${KEYS} let z: i32x8 = splat(0) let v: f32x8 = gather(a, min(select(k .< z, k, z), splat(9)))`,
    ],
    ['a remainder that may be negative', 'a[keys[0] % 16] = 1.0'],
    ['a mask that may be negative', 'a[keys[0] & keys[1]] = 1.0'],
    ['lanes that are negated', `${KEYS} let v: f32x8 = gather(a, -(k .& splat(15)))`],
  ])('nothing with %s', (_, body) => {
    const before = 'func clear(p: *mut f32) -> i32 { p[0] = 0.0 return 0 }';
    expect(inBody(body, { ...NEWER, before })).toMatchObject({ size: undefined, twin: 'all' });
  });
});

describe('with a newer compiler', () => {
  it.each([
    [each('a[i >> 3] = 1.0'), '(n + 7) / 8'],
    ['for i in 0..n & -8 { a[i] = 1.0 }', 'n / 8 * 8'],
    [`let p: *mut u8 = ptr_as_u8(a)\n${each('p[i] = 0')}`, '(n + 3) / 4'],
    [`let p: *mut f64 = ptr_as_f64(a)\n${each('p[i] = 0.0')}`, '2 * n'],
    [each('stream_store(a, i, 1.0)'), 'n'],
  ])('%s needs %s', (body, size) => {
    expect(inBody(body, NEWER)).toMatchObject({ size, worstCase: undefined });
  });

  it('a cast fills no out', () => {
    const body = `let p: *mut i32 = ptr_as_i32(a)\n${each('p[i] = 0')}`;
    const found = inBody(body, { ...NEWER, params: 'out a: *mut f32 [cap: n], n: i32' });
    expect(found).toMatchObject({ size: 'n', filled: false });
  });

  it.each([
    'let s: i32 = keys[0] * keys[0] if s >= 0 && s < m { a[s] = 1.0 }',
    'a[0] = to_f32(keys[0] + 1)',
    `let mut h: i32 = 7\n${each('h = h * 31 + i\na[i] = to_f32(h)')}`,
  ])('an overflow wraps, and needs no more guards than under 1.10: %s', (body) => {
    const { size, twin } = inBody(body);
    expect(size).toBeDefined();
    expect(twin).not.toBe('all');
    expect(inBody(body, NEWER)).toMatchObject({ size, twin });
  });

  it.each([
    `${SIMD}\nwhile i < n { a[i] = 1.0\ni = i + 1 }`,
    'for r in 0..n { let row: i32 = r * m\nfor c in 0..m { a[row + c] = to_f32(c) } }',
    'let mut k: i32 = 0\nfor i in 0..n { if a[i] > 1.0 { k = k + 1 } }',
  ])('there is no twin for %s', (body) => {
    expect(inBody(body, NEWER)).toMatchObject({ size: expect.any(String), twin: undefined });
  });

  it('that is not known, nothing is trusted', () => {
    const source = `export func f(out a: *mut f32 [cap: n], n: i32) { ${each('a[i] = 1.0')} }`;
    expect(trustedSites(proofOf(source).proof).size).toBe(1);
    const { proof } = proofOf(source, '1.99.0');
    expect(trustedSites(proof).size).toBe(0);
    expect(proof.hazard.reason).toContain('1.99.0');
    expect(proof.pointers.get('a')).toMatchObject({ kind: 'proven', filled: false });
    expect(
      proofOf('export func f(n: i32) -> i32 { return n }', '1.99.0').proof.hazard,
    ).toBeUndefined();
  });
});

it('sees which pointers are written', () => {
  const { proof } = proofOf(`struct P { x: f32 }
    func nudge(p: *P) { p[0].x = 1.0 }
    export func f(a: *P, b: *P, c: *P, d: *mut f32, e: *mut f32) { a.x = c.x nudge(b) store(d, 0, load(e, 0)) }`);
  expect([...proof.writes]).toEqual(['a', 'b', 'd']);
});

it.each([
  ['for j in 0..4 { a[j] = v[j + 1] }', ['j + 1']],
  ['for j in 0..4 { a[j] = v[j - 1] }', ['j - 1']],
  ['for j in 0..4 { a[j] = v[j] }', []],
  ['for j in 0..4 { if keys[j] > 0 { a[j] = v[j + 1] } }', []],
  ['a[0] = v[keys[0]]', []],
])('finds the lanes that are sure to slip in %s', (body, slips) => {
  const source = `export func f(${PARAMS}) { let v: f32x4 = load(a, 0) ${body} }`;
  expect(proofOf(source).proof.slips.map(({ start, end }) => source.slice(start, end))).toEqual(
    slips,
  );
});

describe('gives no proof, and the line, for', () => {
  it.each([
    ['an index from data', 'a[keys[0]] = 1.0', 'depends on what an array holds', 'data'],
    [
      'a bound from data',
      'for i in 0..keys[0] { a[i] = 1.0 }',
      'depends on what an array holds',
      'data',
    ],
    [
      'a key checked on one side',
      'let k: i32 = keys[0] if k < m { a[k] = 1.0 }',
      'depends on',
      'data',
    ],
    ['a gather', 'let k: i32x4 = load(keys, 0) let v: f32x4 = gather(a, k)', 'depends on', 'data'],
    ['a negative index', 'for i in 0..n { a[i - 1] = 1.0 }', 'may be negative'],
    ['an offset that is taken away', 'for i in 0..n { a[i - m] = 1.0 }', 'may be negative'],
    ['a loop with no end', 'let mut i: i32 = 0 while i != n { a[i] = 1.0 i = i + 2 }', 'no bound'],
    ['a counter that is reset', 'for i in 0..n { a[i] = 1.0 i = i - m }', 'index'],
    ['an unknown intrinsic', 'scatter_pairs(a, n)', 'passed to `scatter_pairs`'],
    ['a vector of unknown width', 'store(a, 0, new_lanes(n))', "vector's type"],
    ['a pointer that changes', 'let mut p: *mut f32 = a p = a', 'variable that changes'],
    ['newer syntax', 'a[n ? 1] = 1.0', 'syntax is not understood'],
    ['a newer keyword', 'for i in 0..n { a[i] = 1.0 break }', '`break` is not understood'],
    ['vectors that the compiler would refuse', 'let v: f32x8 = sqrt(load_f32x4(a, 0))', 'widths'],
  ])('%s', (_, body, reason, unknown?) => {
    const found = inBody(body);
    expect(found).toMatchObject({ size: undefined, unknown, limits: [] });
    expect(found).not.toHaveProperty('remedy');
    expect(found.reason).toMatch(/^on line 3, /);
    expect(found.reason).toContain(reason);
  });

  it('a variable that outlives its block', () => {
    const found = inBody('let k: i32 = 0 if n > 0 { let k: i32 = 9 } a[k] = 1.0', { warnings: 1 });
    expect(found).toMatchObject({ size: undefined, limits: [] });
    expect(found.reason).toMatch(/^on line 3, .*after the block/);
  });

  it('recursion', () => {
    expect(inBody('if n > 0 { f(a, keys, n - 1, m) }').reason).toContain('calls itself');
  });

  it('only the function that has newer syntax, and the pointers passed to it', () => {
    const before = 'export func g(p: *mut f32) { p[1 ? 2] = 1.0 }';
    const params = 'a: *mut f32, b: *mut f32';
    expect(inBody('g(b)\na[0] = 1.0', { before, params }).size).toBe('1');
    expect(inBody('g(a)', { before, params }).reason).toContain('passed to `g`');
  });
});

describe('wrap-around', () => {
  it.each([
    ['a counter', SIMD, ['n <= 2147483639']],
    ['a bound', 'for i in 0..n - 1 { a[i] = 1.0 }', ['n >= -2147483647']],
    [
      'a product',
      'for r in 0..n { for c in 0..m { a[r * m + c] = 1.0 } }',
      ['n * m <= 2147483647'],
    ],
    ['a stride', 'for i in 0..n { a[i * m] = 1.0 }', expect.arrayContaining(['m >= 0'])],
    ['a divisor, where it is used', 'for i in 0..n { a[i % m] = 1.0 }', ['(n > 0 ? m : 1) > 0']],
    ['nothing in a plain loop', 'for i in 0..n { a[i] = 1.0 }', []],
    ['no hash that sizes nothing', 'for i in 0..n { a[i] = to_f32((m * 31 + i) % 7) }', []],
  ])('is ruled out by a limit on %s', (_, body, limits) => {
    expect(inBody(body).limits).toEqual(limits);
  });

  it.each([
    ['u8', []],
    ['u16', []],
    ['u32', ['n <= 2147483647']],
    ['i64', []],
  ])('of a %s index, which has its sign extended only from 32 bits on', (type, limits) => {
    const body = `let mut i: ${type} = 0\nwhile i < n { a[i] = 1.0\ni = i + 1 }`;
    expect(inBody(body, { params: `a: *mut f32, n: ${type}` })).toMatchObject({
      size: 'n',
      limits,
    });
  });

  it('of a mask is ruled out even where the mask is otherwise empty', () => {
    const found = inBody('if n <= 0 { let v: f32x8 = load_masked(a, 0, n) }');
    expect(found).toMatchObject({ size: '0', limits: ['n >= 0'] });
  });

  it('of a variable is not hidden by a sum that brings it back', () => {
    // With a key just above the lowest `i32`, `k` is near the highest, and passes both tests.
    const loop = 'while k + 8 <= n { if k >= 0 { a[k] = 1.0 }\nk = keys[0] - 8 }';
    expect(inBody(`let mut k: i32 = 0\n${loop}`).size).toBeUndefined();
  });

  it('costs the proof where an ordinary call would wrap', () => {
    const body = 'let mut i: u32 = 0\nwhile i < n - 1 { a[i] = 1.0\ni = i + 1 }';
    expect(inBody(body, { params: 'a: *mut f32, n: u32' }).size).toBeUndefined();
  });
});

describe('an out is filled', () => {
  const filled = (body, cap = 'n') =>
    inBody(body, { params: `out a: *mut f32 [cap: ${cap}], n: i32, m: i32` }).filled;

  it.each([
    ['for i in 0..n { a[i] = 1.0 }'],
    ['unroll(4) for i in 0..n { a[i] = 1.0 }'],
    ['for i in 0..n { a[i] = to_f32(to_i32(to_f32(m))) }'],
    ['let v: f32x4 = splat(1.0)\nfor i in 0..n { a[i] = v[i % 4] }'],
    ['let by: i32x4 = splat(31)\nfor i in 0..n { a[i] = to_f32(reduce_add(by .>> by)) }'],
    [`${SIMD}\nwhile i < n { a[i] = 1.0\ni = i + 1 }`],
    [`${SIMD}\nif i < n { store_masked(a, i, v, n - i) }`],
    ['for i in 0..n { if i < m { a[i] = 1.0 } else { a[i] = 0.0 } }'],
    ['for i in 0..n { a[2 * i + 1] = 1.0\na[2 * i] = 1.0 }', '2 * n'],
    ['for r in 0..n { for c in 0..3 { a[r * 3 + c] = 1.0 } }', '3 * n'],
  ])('by %s', (body, cap?) => {
    expect(filled(body, cap)).toBe(true);
  });

  it.each([
    [SIMD],
    ['for i in 1..n { a[i] = 1.0 }'],
    ['for i in 0..n step 2 { a[i] = 1.0 }'],
    ['for i in 0..n { a[i] = a[i] + 1.0 }'],
    ['for i in 0..n { if i < m { a[i] = 1.0 } }'],
    ['for i in 0..n { if i == m { return }\na[i] = 1.0 }'],
    ['let v: f32x4 = splat(1.0)\nfor i in 0..n { a[i] = v[i] }'],
    [
      'let v: i32x4 = splat(1)\nfor i in 0..n { a[i] = to_f32(reduce_add(v .>> (v .+ splat(31)))) }',
    ],
    ['let v: i32x4 = splat(1)\nfor i in 0..n { a[i] = to_f32(reduce_add(v .<< splat(m))) }'],
    // If both are negative, the cap is positive and nothing is written.
    ['for r in 0..n { for c in 0..m { a[r * m + c] = 1.0 } }', 'n * m'],
  ])('not by %s', (body, cap?) => {
    expect(filled(body, cap)).toBe(false);
  });

  it.each([
    ['v[3]', true],
    ['v[k]', false],
    ['to_f32(k >> 31)', true],
    ['to_f32(1 << k)', false],
    ['to_f32(to_i32(v[0]))', true],
  ])('by a helper that gives %s: %s', (value, expected) => {
    const before = `func h(k: i32) -> f32 { let v: f32x4 = splat(1.0) return ${value} }
      func g(k: i32) -> f32 { return h(k) }`;
    const options = { ...NEWER, before, params: 'out a: *mut f32 [cap: n], n: i32' };
    expect(inBody('for i in 0..n { a[i] = g(i) }', options).filled).toBe(expected);
  });
});

describe('a lane or a shift', () => {
  const exportOf = (body: string) => {
    const text = `func lane(v: i32x4, k: i32) -> f32 { return to_f32(v[k]) }
      export func f(x: *i32, k: i32) -> f32 { let v: i32x4 = load(x, 0) ${body} }`;
    return prove(text).module.exports[0];
  };

  it.each([
    ['let mut t: f32 = 0.0 for j in 0..4 { t = t + lane(v, j) } return t', undefined],
    ['return lane(v .>> (v .& splat(31)), min(max(k, 0), 3))', undefined],
    ['return lane(v, k)', 'some'],
    ['return lane(v .<< splat(k), 0)', 'some'],
    ['return lane(v, x[0])', 'all'],
    ['return lane(v .>> v, 0)', 'all'],
  ])('sends calls to the twin only without a proof: %s', (body, calls) => {
    expect(exportOf(body)?.guard?.calls).toBe(calls);
  });
});

it('leaves a size alone that the author calls unknown', () => {
  expect(inBody('a[0] = 1.0', { before: '// @size a: unknown' })).toMatchObject({
    size: undefined,
    unknown: 'declared',
  });
});

it.each([
  ['nesting', `${'if n > 0 { '.repeat(150)}a[0] = 1.0${' }'.repeat(150)}`, 'nested too deep'],
  ['a long sum', `a[${'1 + '.repeat(5000)}1] = 1.0`, 'nested too deep'],
  ['many calls', 'g0(a)', 'too large to follow'],
])('bounds its effort on %s', (_, body, reason) => {
  const calls = Array.from(
    { length: 40 },
    (_, k) => `func g${k}(p: *mut f32) { g${k + 1}(p) g${k + 1}(p) }`,
  );
  const before = `${calls.join('\n')}\nfunc g40(p: *mut f32) { p[0] = 1.0 }`;
  expect(inBody(body, { before }).reason).toContain(reason);
});

it('takes a masked store that may have no lanes in some passes for a worst case', () => {
  const text = `export func f(y: *mut f32, n: i32) {
    let v: f32x4 = splat(1.0)
    for i in 0..n { store_masked(y, 8 * i, v, i % 2) }
  }`;
  expect(prove(text).module.exports[0]?.params[0]?.size?.worstCase).toBe('path');
});
