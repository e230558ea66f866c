import { describe, expect, it } from 'vitest';
import { moduleOf } from '../source/testing';
import { planModule } from '.';
import type { CallPlan, Form } from './plan';
import { follow } from './testing';

/** `declaration` is an export without its keyword and body, after any directives. */
function planOf(...lines: string[]) {
  const declaration = lines.at(-1) ?? '';
  const keyword = declaration.includes(' over ') ? 'kernel' : 'func';
  const comments = lines.slice(0, -1).map((line) => `// ${line}\n`);
  const structs = 'struct S { kept: i32 }\nstruct H { p: *u8 }\n';
  const plan = planModule(
    moduleOf(`${structs}${comments.join('')}export ${keyword} ${declaration} {}`),
  );
  return {
    ...(plan.exports[0] as CallPlan),
    findings: plan.findings.map(({ message }) => message),
  };
}

const shape = ({ params, results }: Form) =>
  `(${params.map(({ name }) => name).join(', ')}) -> (${results.map((each) => (each.kind === 'array' ? each.name : 'return')).join(', ')})`;

describe('signatures', () => {
  it.each([
    ['(a) -> (return)', 'f(a: *u8, n: i32) -> i32'],
    ['(a, k, n) -> ()', 'f(a: *u8, k: i32, n: i32)'],
    ['(a, N) -> ()', 'f(a: *u8, N: i32)'],
    ['(a, size) -> ()', 'f(a: *u8, size: f32)'],
    ['(a, len) -> ()', 'f(a: *u8, n: i32, len: i32)'],
    ['(a) -> (o)', 'f(a: *u8, out o: *mut u8 [cap: n], n: i32)'],
    ['(n) -> (o)', 'f(out o: *mut u8 [cap: n], n: i32)'],
    ['(a, k) -> ()', 'f(a: *u8, k: i32) over i in m step 1'],
    ['(m) -> (o)', 'f(out o: *mut u8 [cap: m]) over i in m step 1'],
    ['(a) -> ()', '@size a: rows', 'f(rows: i32, a: *u8)'],
    ['(a, n) -> ()', '@size a: n + 0', 'f(a: *u8, n: i32)'],
    ['(a, n) -> ()', '@size a: unknown', 'f(a: *u8, n: i32)'],
    ['(a, n) -> ()', '@size a: m', 'f(a: *u8, n: i32, m: i32)'],
    ['() -> (o)', 'f(out o: *mut u8 [cap: 4, count: c], out c: *mut i32 [cap: 1])'],
    ['() -> (o, c)', 'f(out o: *mut u8 [cap: 4], out c: *mut i32 [cap: 1])'],
    ['() -> (o, c)', 'f(out o: *mut u8 [cap: 4, count: c], out c: *mut i32 [cap: 2])'],
    ['() -> (o, s)', 'f(out o: *mut u8 [cap: 4, count: s.kept], out s: *mut S [cap: 1])'],
    ['() -> (o)', 'f(out o: *mut u8 [cap: 4, count: return]) -> i32'],
    ['() -> (return, o)', 'f(out o: *mut u8 [cap: 4]) -> i32'],
  ])('%s from %s %s', (expected, ...lines) => {
    expect(shape(planOf(...lines).allocating)).toBe(expected);
  });

  it('gives `_into` the returned outs last, and no form where there are none', () => {
    const { into } = planOf(
      'f(out o: *mut u8 [cap: 4, count: c], out c: *mut i32 [cap: 1], k: u8)',
    );
    expect(into && [into.name, shape(into)]).toEqual(['f_into', '(k, o) -> (o)']);
    expect(planOf('f(a: *mut u8, n: i32)').into).toBeUndefined();
  });

  it('gives an out a shape only if its cap is just a length', () => {
    const outs = ['[cap: n]', '[cap: n + 1]', '[cap: n, count: k]', '[cap: k]'];
    const params = outs.map((clause, index) => `out o${index}: *mut u8 ${clause}`);
    const { results } = planOf(`f(a: *u8, n: i32, k: i32, ${params.join(', ')})`).allocating;
    expect(results.map((each) => each.kind === 'array' && each.shapeOf)).toEqual([
      'a',
      undefined,
      undefined,
      undefined,
    ]);
  });
});

describe('sizes', () => {
  it.each([
    ['assumed assumed', 'f(a: *u8, b: *u8, len: i32)'],
    ['unknown assumed', 'f(a: *u8, k: i32, b: *u8, len: i32)'],
    ['assumed unknown', 'f(a: *u8, len: i32, b: *u8)'],
    ['assumed assumed', 'f(a: *u8, k: i32, b: *u8) over i in m step 1'],
    ['declared assumed', '@size a: 3', 'f(a: *u8, b: *u8, len: i32)'],
    ['unknown assumed', '@size a: unknown', 'f(a: *u8, b: *u8, len: i32)'],
    ['unknown declared', '@size b: 3', 'f(a: *u8, b: *u8, len: i32)'],
  ])('are %s in %s %s', (expected, ...lines) => {
    const { params } = planOf(...lines).allocating;
    expect(params.flatMap((each) => (each.kind === 'array' ? each.origin : [])).join(' ')).toBe(
      expected,
    );
  });

  it('say so when a refusal rests on an assumption', () => {
    const { allocating } = planOf('dot(a: *u8, b: *u8, len: i32)');
    expect(follow(allocating, { lengths: { a: 0n, b: 8n } }).refusal).toEqual({
      kind: 'size',
      message:
        'dot: `a` must have 8 elements, as `b` does, but has 0 (this size is assumed; if it is wrong, declare the real one with `// @size a: <elements>`)',
    });
  });

  it('cost no check that cannot fail', () => {
    const { steps } = planOf(
      'f(a: *u8, n: i64, k: u8, out o: *mut u8 [cap: n / 2 % (k + 1)])',
    ).allocating;
    expect(steps.map(({ kind }) => kind)).toEqual(['define', 'define', 'allocate', 'call']);
  });
});

it.each([
  [[], 'f(a: *mut u8, b: *u8, n: i32)'],
  [[], 'f(a: *restrict u8, b: *restrict u8, n: i32)'],
  [[], 'f(a: *restrict u8, n: i32, out o: *restrict mut u8 [cap: n])'],
  [['a b'], 'f(a: *mut u8, b: *restrict u8, c: *u8, n: i32)'],
  [['a b', 'a c'], 'f(a: *restrict mut u8, b: *u8, c: *mut u8, n: i32)'],
])('keeps %j apart in %s', (pairs, declaration) => {
  const { steps } = planOf(declaration).allocating;
  expect(steps.flatMap((step) => (step.kind === 'disjoint' ? step.arrays.join(' ') : []))).toEqual(
    pairs,
  );
});

it.each([
  ['`n` cannot have a default: it is the length of `a`', '@default n = 1', 'f(a: *u8, n: i32)'],
  [
    '`x` cannot have a default: `y` comes after it and has none',
    '@default x = 1',
    'f(x: u8, y: u8)',
  ],
  ['the size of `a` in `f` is unknown, so a short array would be overrun', 'f(a: *u8)'],
  ['`f` is left out: `s` is `S`, which the compiler does not pass by value', 'f(s: S)'],
  ['`f` is left out: its result is `f32x4`', 'f() -> f32x4'],
  ['`f` gets only a raw function: `a` is `**u8`', 'f(a: **u8)'],
  ['`f` gets only a raw function: `a` is `*f32x4`', 'f(a: *f32x4)'],
  ['`f` gets only a raw function: `a` is `*H`', 'f(a: *H)'],
  ['`f` gets only a raw function: its result is `*u8`', 'f() -> *u8'],
])('finds that %s', (message, ...lines) => {
  expect(planOf(...lines).findings).toEqual([expect.stringContaining(message)]);
});

it('lays structs out as C does, the inner ones first', () => {
  const { structs } = planModule(
    moduleOf('struct B { t: u8, a: A, u: u8 } struct A { t: u8, w: i16 }'),
  );
  expect(structs).toMatchObject([
    { name: 'A', size: 4, alignment: 2, fields: [{ offset: 0 }, { offset: 2 }] },
    { name: 'B', size: 8, alignment: 2, fields: [{ offset: 0 }, { offset: 2 }, { offset: 6 }] },
  ]);
});
