import { describe, expect, it } from 'vitest';
import { readAndProve } from '.';
import { readMetadata } from '../model/read-metadata';
import { declaredInterface, writeMetadata } from '../model/write-metadata';
import { FEATURES, planFor, planModule } from '../plan';
import { readSource } from '../source/read-source';

const OPTIONS = { architecture: 'x86_64' } as const;
const read = (text: string) => readAndProve({ name: 'k.ea', text }, OPTIONS);

const HELPERS = `
func twice(v: f32) -> f32 { return v + v }
func at(p: *f32, i: i32) -> f32 { return p[i] }
func put(p: *mut f32, i: i32, v: f32) { p[i] = v }
func map(p: *f32, q: *mut f32, m: i32) { for j in 0..m { q[j] = p[j] } }
func larger(a: f32, b: f32) -> f32 { if a > b { return a } return b }
func endless(p: *f32, i: i32) -> f32 { return endless(p, i) }
`;
const VECTORS = (body: string) =>
  `let mut i: i32 = 0 while i + 8 <= n { let v: f32x8 = load(x, i) ${body} i = i + 8 }`;
const TAIL = (body: string) => `while i < n { ${body} i = i + 1 }`;
const THREES =
  'let mut i: i32 = 0 while i + 3 <= n { for j in i..i + 3 { y[j] = x[j] } i = i + 3 }';
const MAP = (body: string) =>
  `export func f(x: *f32, n: i32, k: i32, out y: *mut f32 [cap: n]) { ${body} } ${HELPERS}`;

/** Bodies in which each element's result comes from that element alone. */
const ELEMENTWISE = [
  'for i in 0..n { y[i] = twice(x[i]) }',
  'foreach (i in 0..n) { put(y, i, at(x, i)) }',
  'map(x, y, n)',
  `${THREES} ${TAIL('y[i] = x[i]')}`,
  'if n == 0 { return } if k > 0 { map(x, y, n) } else { for i in 0..n { y[i] = -x[i] } }',
  `${VECTORS('store(y, i, v)')} ${TAIL('y[i] = x[i]')}`,
  `${VECTORS('store(y, i, v)')} for j in n - n % 8..n { y[j] = x[j] }`,
  `${VECTORS('store(y, i, v)')} if i < n { let v: f32x8 = load_masked(x, i, n - i) store_masked(y, i, v, n - i) }`,
  'for i in 0..n step 8 { let m: i32 = min(8, n - i) let v: f32x8 = load_masked(x, i, m) store_masked(y, i, v, m) }',
  'for b in 0..n / 4 { let v: f32x4 = load(x, b * 4) store(y, b * 4, v) } for i in n / 4 * 4..n { y[i] = x[i] }',
  'let w: i32 = 4 let mut i: i32 = 0 while i < n - 3 { for j in 0..w { y[i + j] = x[i + j] } i = i + w } for j in 0..n - i { y[i + j] = x[i + j] }',
  'for i in 0..n { let mut v: f32 = x[i] for r in 0..k { v = sqrt(v) } y[i] = v }',
  'let mut v: f32 = 0.0 for i in 0..n { v = x[i] y[i] = v } for i in 0..n { y[i] = y[i] * y[i] }',
];

describe('an out that is written over an input', () => {
  const clobbers = (body: string) => read(MAP(body)).module.exports[0].params[3].out?.clobbers;

  it.each([
    ...ELEMENTWISE,
    'for i in 0..n - 1 { y[i] = x[i + 1] - x[i] }',
    'let mut s: f32 = 0.0 for i in 0..n { s = s + x[i] } for i in 0..n { y[i] = x[i] / s }',
    'let mut c: i32 = 0 for i in 0..n { if x[i] > 0.0 { y[c] = x[i] c = c + 1 } }',
    'let mut s: i32 = 0 while s + k <= n { for c in 0..k { y[s + c] = x[s + c] } s = s + k }',
    'for r in 0..n / k { for c in 0..k { y[r * k + c] = x[r * k + c] } }',
  ])('works for %s', (body) => expect(clobbers(body)).toBeUndefined());

  it.each([
    'for i in 0..n { y[i] = x[n - 1 - i] }',
    'for i in 1..n { y[i] = x[i] - at(x, i - 1) }',
    'for i in 0..n { y[i] = x[i] - x[0] }',
    'for i in 0..n { y[i] = 1.0 y[i] = y[i] + x[i] }',
    'for i in 0..n { put(y, i, 0.0) } map(x, y, n)',
    'for r in 0..k { map(x, y, n) }',
    'for i in 0..n / 2 { y[2 * i] = x[i] }',
    'for i in 0..n { y[to_i32(x[i])] = x[i] }',
    'for i in 0..n step 4 { let v: f32x8 = load(x, i) store(y, i, v) }',
    `${VECTORS('store(y, i, v)')} let v: f32x8 = load(x, n - 8) store(y, n - 8, v)`,
    'let mut c: i32 = 0 for i in 0..n { y[c] = x[i] c = c + 1 if k > 0 { c = c + 1 } }',
    'for r in 0..k { for c in 0..k { y[c * k + r] = x[r * k + c] } }',
    'for r in 0..n { for c in 0..k { y[r + c] = x[r + c] } }',
    'let mut i: i32 = n - 1 while i > 0 { y[i - 1] = x[i] i = i - 1 }',
    'let mut p: *f32 = x for i in 0..n { y[i] = p[0] p = x }',
    'for i in 0..n { y[i] = endless(x, i) }',
    'for i in 0..n { y[i] = unknown(x, i) }',
  ])('needs a copy for %s', (body) => expect(clobbers(body)).toEqual(['x']));

  it('is in the metadata only then, and not in the plan of the first release', () => {
    const versionOf = (body: string) => JSON.parse(writeMetadata(read(MAP(body)).module));
    expect(versionOf('map(x, y, n)').formatVersion).toBe(1);
    const text = MAP('for i in 0..n { y[i] = x[n - 1 - i] }');
    const { module } = read(text);
    const written = writeMetadata(module);
    expect(JSON.parse(written).formatVersion).toBe(2);
    expect(writeMetadata(readMetadata({ name: 'k.ea.json', text: written }).module)).toBe(written);
    const declared = readSource({ name: 'k.ea', text }, OPTIONS).module;
    expect(declaredInterface(module)).toBe(declaredInterface(declared));
    expect(
      JSON.stringify(planModule(module), (_, each) => (typeof each === 'bigint' ? 0 : each)),
    ).not.toContain('copies');
  });

  it('always needs a copy where no body was seen', () => {
    const { module } = readSource({ name: 'k.ea', text: MAP('map(x, y, n)') }, OPTIONS);
    const copies = [{ array: 'x', buffers: [{ name: 'y', unlessSame: false }] }];
    expect(planFor(module, FEATURES).exports).toMatchObject([
      { into: { steps: expect.arrayContaining([expect.objectContaining({ copies })]) } },
    ]);
  });
});

describe('`@parallel`', () => {
  const REDUCE = (by: string, body: string, type = 'f32') =>
    `// @parallel ${by}\nexport func f(x: *f32, n: i32, k: f32) -> ${type} { ${body} } ${HELPERS}`;
  const parallel = (body: string) => `// @parallel\n// @size x: n\n${MAP(body)}`;
  function doubts(text: string): string[] {
    const { module, diagnostics, notes = [] } = read(text);
    const [plan] = planModule(module).exports;
    const found = notes.map(({ message }) => message).filter((each) => /thread/.test(each));
    expect(diagnostics.filter(({ message }) => /thread/.test(message))).toEqual([]);
    expect(plan.kind === 'call' && plan.parallel?.form.name).toBe('f_parallel');
    expect((plan.kind === 'call' && plan.parallel?.whole) ?? false).toBe(found.length > 0);
    return found;
  }

  it.each([
    ...ELEMENTWISE.map(parallel),
    REDUCE('sum', 'let mut s: f32 = 0.0 for i in 0..n { s = s + twice(x[i]) } return s * k'),
    REDUCE(
      'sum',
      `let mut a: f32x8 = splat(0.0) ${VECTORS('a = fma(v, v, a)')} let mut s: f32 = reduce_add(a) ${TAIL('s = s + x[i] * x[i]')} return s`,
    ),
    REDUCE('sum', 'let mut c: i32 = 0 for i in 0..n { if x[i] > k { c = c + 1 } } return c', 'i32'),
    REDUCE('min', 'let mut m: f32 = x[0] for i in 1..n { if x[i] < m { m = x[i] } } return m'),
    REDUCE('max', 'let mut m: f32 = k for i in 0..n { m = larger(m, x[i]) } return m'),
    REDUCE(
      'max',
      `let mut a: f32x8 = load(x, 0) ${VECTORS('a = select(v .> a, v, a)')} let mut m: f32 = reduce_max(a) ${TAIL('m = max(m, x[i])')} return m`,
    ),
    REDUCE('max', 'for i in 0..n { if x[i] == k { return true } } return false', 'bool'),
    REDUCE(
      'min',
      'let mut ok: bool = true for i in 0..n { if x[i] < k { ok = false } } return ok',
      'bool',
    ),
  ])('is borne out by %s', (text) => expect(doubts(text)).toEqual([]));

  it.each([
    [
      'for i in 0..n { if i == 0 { y[i] = x[i] } else if i > 0 { y[i] = y[i - 1] + x[i] } }',
      '`y[i - 1]` may lie in another chunk',
    ],
    ['for i in 0..n { y[i] = at(x, n - 1 - i) }', '`p[i]` may lie in another chunk'],
    ['for i in 0..n - 1 { y[i] = x[i + 1] }', '`x[i + 1]` may lie'],
    ['for i in 0..n { y[i] = x[i] - x[0] }', '`x[0]` may lie'],
    ['for i in 0..n { y[i] = x[i] * to_f32(i) }', '`to_f32(i)` depends on the index'],
    ['for i in 0..n { y[i] = x[i] / to_f32(n) }', '`to_f32(n)` depends on the length'],
    ['for i in 0..n { if i < 100000 { y[i] = x[i] } }', 'depends on the index'],
    ['if n > 100000 { map(x, y, n) }', 'depends on the length'],
    ['if n % 2 == 0 { map(x, y, n) }', 'depends on the length'],
    ['for i in 1..n { y[i] = x[i] }', 'would leave out elements'],
    ['map(x, y, n - 1)', 'would leave out elements'],
    ['map(x, y, n) if n > 0 { y[0] = 0.0 }', '`y[0]` lies outside the loop'],
    ['let mut s: f32 = 0.0 for i in 0..n { s = s + x[i] y[i] = s }', 'depends on other elements'],
    ['let mut p: f32 = 0.0 for i in 0..n { y[i] = p p = x[i] }', '`p` depends on other elements'],
    ['let mut v: f32x4 = splat(0.0) for i in 0..n { y[i] = v[0] v[0] = x[i] }', 'other elements'],
    ['let mut s: f32 = 0.0 for i in 0..n { s = x[i] } for i in 0..n { y[i] = s }', 'carries `s`'],
    ['for i in 0..n { if x[i] < 0.0 { return } y[i] = x[i] }', 'leaves the loop early'],
    [`${THREES} ${TAIL('y[i] = x[i] + to_f32(i)')}`, 'depends on the index'],
    ['let mut i: i32 = n while i > 0 { i = i - 1 y[i] = x[i] }', 'does not go up the arrays'],
    ['for i in 0..n { y[i] = unknown(x[i]) }', '`unknown` is not understood'],
  ])('is doubted for %s', (body, why) => {
    expect(doubts(parallel(body))).toEqual([expect.stringContaining(why)]);
  });

  it.each([
    ['sum', 'let mut s: f32 = 1.0 for i in 0..n { s = s + x[i] } return s'],
    ['sum', 'let mut s: f32 = 0.0 for i in 0..n { s = s + x[i] } return s + k'],
    ['sum', 'let mut s: f32 = 0.0 for i in 0..n { s = s + x[i] } return sqrt(s)'],
    ['sum', 'let mut s: f32 = 0.0 for i in 0..n { s = s + x[i] } return s / to_f32(n)'],
    ['sum', 'let mut s: f32 = 0.0 for i in 0..n { s = s * k + x[i] } return s'],
    ['sum', 'let mut s: f32 = 0.0 for i in 0..n { s = s + s + x[i] } return s'],
    ['sum', 'let mut s: f32 = 0.0 for i in 0..n { s = x[i] - s } return s'],
    ['sum', 'let mut s: f32 = 0.0 for i in 0..n { if s < k { s = s + x[i] } } return s'],
    ['sum', 'let mut s: f32 = 0.0 for i in 0..n { s = max(s, x[i]) } return s'],
    ['max', 'let mut m: f32 = k for i in 0..n { if x[i] < m { m = x[i] } } return m'],
    ['max', 'let mut m: f32 = k for i in 0..n { if x[i] > k { m = x[i] } } return m'],
    [
      'max',
      'let mut m: f32 = k let mut j: f32 = k for i in 0..n { if x[i] > m { m = x[i] j = -x[i] } } return j',
    ],
  ])('is no `%s` of %s', (by, body) => expect(doubts(REDUCE(by, body))).toHaveLength(1));

  it('writes down where a loop of another step may be cut', () => {
    const { module } = readMetadata({
      name: 'k.ea.json',
      text: writeMetadata(read(parallel(`${THREES} ${TAIL('y[i] = x[i]')}`)).module),
    });
    expect(planModule(module).exports).toMatchObject([
      { parallel: { multiples: [{ value: 192n }] } },
    ]);
  });

  it.each([
    ['a lane', 'let v: f32x4 = splat(1.0) for i in 0..n { y[i] = x[i] + v[k] }'],
    ['a worst case', 'for i in 0..n { if y[i] > 0.0 { y[i] = x[i] } }'],
    ['a bound on the length', `${VECTORS('store(y, i, v)')} ${TAIL('y[i] = x[i]')}`],
  ])('makes the checks of the plain form, and its choice of the twin, with %s', (_, body) => {
    const { module } = read(
      `// @parallel\nexport func f(y: *mut f32, n: i32, k: i32, x: *f32) { ${body} }`,
    );
    const text = (form) =>
      JSON.stringify(form.steps, (_key, each) => (typeof each === 'bigint' ? `${each}` : each));
    for (const calls of ['some', 'all'] as const) {
      const exports = module.exports.map((each) => ({ ...each, guard: { calls } }));
      const [plan] = planFor({ ...module, exports }, FEATURES).exports;
      const { allocating, parallel: split } = plan.kind === 'call' && plan;
      expect(text(split.form)).toContain('"twin"');
      expect(text(split.form).replaceAll('f_parallel', 'f')).toBe(text(allocating));
      expect(split.whole).toBeUndefined();
    }
  });

  it('only notes a compensated sum, whose result is right', () => {
    const pass = 'let v: f32 = x[i] - c let t: f32 = s + v c = t - s - v s = t';
    const text = REDUCE(
      'sum',
      `let mut s: f32 = 0.0 let mut c: f32 = 0.0 for i in 0..n { ${pass} } return s`,
    );
    expect(doubts(text)).toHaveLength(1);
    expect(read(text).diagnostics).toEqual([]);
  });

  it('points at the access, and takes the word of `@unchecked`', () => {
    const text =
      '// @parallel\nexport func f(x: *mut f32, n: i32) {\n  for i in 1..n { x[i] = x[i - 1] }\n}';
    expect(read(text).notes).toContainEqual(
      expect.objectContaining({
        severity: 'note',
        excerpt: expect.objectContaining({ line: 3, column: 26, length: 8 }),
      }),
    );
    expect(doubts(`// @unchecked\n${text}`)).toEqual([]);
  });
});
