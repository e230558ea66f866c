import { describe, expect, it } from 'vitest';
import { FEATURES, planFor } from '.';
import { writeMetadata } from '../model/write-metadata';
import { prove } from '../pipeline/testing/judge';
import { follow } from './testing';

const PARAMS = 'x: *i32, n: i32, a: *mut i32, k: i32';

function planned(body: string, { params = PARAMS, before = '' } = {}) {
  const reading = prove(`${before}\nexport func f(${params}) {\n${body}\n}`);
  const { exports, findings } = planFor(reading.module, FEATURES, reading.whyUnproven);
  const plan = exports.at(-1);
  const step = (kind) => plan.allocating.steps.find((each) => each.kind === kind);
  const { twin } = step('call');
  const goes = twin ? (twin.when ? 'sometimes' : 'always') : 'never';
  return { plan, step, goes, warnings: findings.map(({ message }) => message), reading };
}

describe('a call goes to the twin', () => {
  it.each([
    ['never', 'for i in 0..n { a[i] = x[i] / 3 }'],
    ['never', 'for i in 0..n { if x[i] > 0 { a[i] = x[i] } else { a[i] = 0 } }'],
    ['never', 'for i in 0..n { if i > 0 && i < n - 1 { a[i] = x[i - 1] } else { a[i] = 0 } }'],
    ['never', 'for i in 0..n { if x[i] == k { return } }'],
    ['never', 'if n <= 0 || k <= 0 { return } for i in 0..n { a[i] = x[i] / k }'],
    ['never', 'a[0] = x[n - 2]'],
    ['never', 'for r in 0..n { for c in 0..k { a[r * k + c] = x[r] } }'],
    ['sometimes', 'for i in 0..n { if x[i] > 0 { a[i] = 1 } }'],
    ['sometimes', 'for i in 0..n { if x[i] == k { return } a[i] = 1 }'],
    ['sometimes', 'if k % 2 == 0 { a[5] = 1 }'],
    ['sometimes', 'if k > 0 { a[0] = x[n - 2] }'],
    ['sometimes', 'for i in 0..n { a[i * k] = x[i] }'],
    ['sometimes', 'for i in 0..n { a[i % k] = x[i] }'],
    ['never', 'let mut best: i32 = 0 for i in 0..n { if x[i] > x[best] { best = i } }'],
    ['sometimes', 'for i in 0..n { a[k + i] = x[i] }'],
    ['sometimes', 'for i in 0..n { if x[i] >= 0 && x[i] < k { a[x[i]] = 1 } }'],
    ['always', 'a[x[0]] = 1'],
    ['always', 'for i in 0..n { a[i] = x[i] / k }'],
    ['always', 'if a[0] != 0 { a[0] = n / a[0] }'],
    ['always', 'if n > 0 { f(x, n - 1, a, k) }'],
  ])('%s with %s', (goes, body) => {
    expect(planned(body)).toMatchObject({ goes, warnings: [] });
  });

  it('for a division in a helper that no size depends on', () => {
    const before = 'func g(k: i32) -> f32 { return to_f32(100 / k) }';
    expect(planned('let r: f32 = g(k)', { before, params: 'k: i32' }).goes).toBe('always');
  });

  it('for a division that only a sum which wraps can get to', () => {
    expect(planned('if k + 1 < k { let r: i32 = 1 / k }', { params: 'k: i32' }).goes).toBe(
      'always',
    );
  });
});

it.each([
  [
    'a table with fewer than 256 elements',
    'x: *u8, n: i32, a: *mut i32',
    'for i in 0..n { a[x[i]] = 1 }',
    128n,
  ],
  [
    'a ring that is longer than its input',
    PARAMS,
    'let mut at: i32 = 0 for i in 0..n { a[at] = x[i] at = (at + 1) % 8 }',
    99n,
  ],
  [
    'a ring that is not gone round',
    PARAMS,
    'let mut at: i32 = 0 for i in 0..n { a[at] = x[i] at = (at + 1) % 8 }',
    5n,
  ],
])('takes %s', (_, params, body, a) => {
  const { plan, warnings } = planned(body, { params });
  const { refusal } = follow(plan.allocating, { lengths: { x: 5n, a }, scalars: { k: 0n } });
  expect({ refusal, warnings }).toEqual({ refusal: undefined, warnings: [] });
});

it('zeroes a filled out where the call is beyond the limits', () => {
  const body = 'let v: i32 = x[7 % k] if k > 0 { for i in 0..m { y[i] = v } }';
  const { step } = planned(body, { params: 'x: *i32, k: i32, m: i32, out y: *mut i32 [cap: m]' });
  expect(step('allocate')).toMatchObject({ zeroed: false, zeroedIf: expect.anything() });
});

it('leaves `@unchecked` unguarded and quiet, and a proven export as it is', () => {
  const before = '// @unchecked';
  expect(planned('a[x[0]] = 1', { before })).toMatchObject({
    goes: 'never',
    warnings: [],
    plan: { unknownSizes: ['a'], unguarded: expect.stringContaining('@unchecked') },
  });
  expect(planned('a[0] = 1', { before }).plan).not.toHaveProperty('unguarded');
});

it('warns of a body that cannot be read, and assumes nothing of it', () => {
  const { plan, warnings } = planned('a[n ? 1] = 1');
  expect(plan.unknownSizes).toEqual(['x', 'a']);
  expect(warnings).toEqual([expect.stringMatching(/^`f` cannot be guarded.*on line 3/)]);
});

it('keeps the metadata through an edit that moves lines or adds a guard', () => {
  const [before, after] = ['a[x[0]] = 1', '\n\na[x[0] / k + 1] = a[x[0]]'].map((body) =>
    writeMetadata(planned(body).reading.module),
  );
  expect(after).toBe(before);
});
