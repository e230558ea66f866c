import fc from 'fast-check';
import { expect, it } from 'vitest';
import { evaluate, holds } from '../../model/expression';
import { formatExpr, formatReference, type Expr, type Reference } from '../../model/module';
import { SEED } from '../../model/testing';
import { moduleOf } from '../../source/testing';
import { planModule } from '..';
import { chunkRule, chunkRuleOfLimit } from './chunk-lengths';

function plan(directives: string, declaration: string) {
  const comment = directives.split('; ').map((each) => `// ${each}\n`);
  const { exports, findings } = planModule(moduleOf(`${comment.join('')}export ${declaration} {}`));
  const errors = findings.filter(({ severity }) => severity === 'error');
  const parallel = exports[0]?.kind === 'call' ? exports[0].parallel : undefined;
  return { parallel, errors: errors.map(({ message }) => message) };
}

const MAP = 'func f(a: *mut f32, n: i32, k: i32)';

it.each([
  ['@parallel', MAP, ['64'], '32768'],
  ['@parallel', 'kernel f(a: *mut f32) over i in n step 24', ['192'], '32768'],
  ['@parallel; @require n % 3 == 0; @require 0 == n % -5', MAP, ['960'], '32768'],
  ['@parallel; @require n % (k + 1) == 0', MAP, ['64', 'k + 1'], '32768'],
  ['@parallel; @require n > 50000; @require k <= n', MAP, ['64'], 'max(50001, k)'],
  ['@parallel; @require n != 0; @require 2 * n - 1 < k; @require k > 0', MAP, ['64'], '32768'],
])('cuts `%s` %s at multiples of %j, into at least %s', (directives, text, multiples, least) => {
  const { parallel, errors } = plan(directives, text);
  expect(errors).toEqual([]);
  expect(parallel?.form.name).toBe('f_parallel');
  expect(parallel?.multiples.map((each) => formatExpr(each as Expr))).toEqual(multiples);
  expect(formatExpr(parallel?.least as Expr)).toBe(least);
});

it('lists the arrays that may overlap a written one', () => {
  const text = 'func f(a: *f32, b: *f32, c: *mut f32, d: *restrict f32, n: i32)';
  expect(plan('@parallel', text).parallel?.aliases).toEqual([
    ['a', 'c'],
    ['b', 'c'],
  ]);
});

it.each([
  ['@parallel', 'func f(k: i32)', 'none of its parameters is the length of an array'],
  ['@parallel', 'func f(a: *f32, n: i32, b: *f32, len: i32)', 'of their own, `n` and `len`'],
  ['@parallel', 'func f(a: *f32, n: i32, b: *f32)', 'the size of `b` is unknown'],
  ['@parallel; @size b: 3', 'func f(a: *f32, n: i32, b: *f32)', '`b` needs `3` elements'],
  ['@parallel', 'func f(a: *f32, n: i32, out b: *mut f32 [cap: 2 * n])', '`b` needs `2 * n`'],
  ['@parallel', 'func f(a: *f32, n: i32, out b: *mut f32 [cap: n, count: n])', 'has a count'],
  ['@parallel', `${MAP} -> f32`, 'nothing says how to combine'],
  ['@parallel max', MAP, 'it returns nothing to take the max of'],
  ['@parallel sum', `${MAP} -> bool`, '`bool` results cannot be added up'],
  ['@parallel; @require n % 2 == 1', MAP, 'a chunk might not keep `n % 2 == 1`'],
  ['@parallel; @require n == k', MAP, 'a chunk might not keep `n == k`'],
  ['@parallel; @require k - n < 5', MAP, 'a chunk might not keep'],
  ['@parallel', 'func f(a: **f32, n: i32)', 'it gets no checked wrapper'],
])('refuses `%s` on %s', (directives, text, why) => {
  const { parallel, errors } = plan(directives, text);
  expect(errors).toEqual([expect.stringContaining(why)]);
  expect(parallel).toBeUndefined();
});

it('keeps a condition in every chunk that its rule allows', () => {
  const term = fc.constantFrom('n', 'n', 'k', '0', '2', '-3');
  const operation = fc.tuple(
    term,
    fc.constantFrom('+', '-', '*', '/', '%'),
    fc.constantFrom('n', 'k', '2', '-3'),
  );
  const side = fc.oneof(
    term,
    operation.map((parts) => parts.join(' ')),
  );
  const relation = fc.constantFrom('<', '<=', '==', '!=', '>', '>=');
  const texts = fc.tuple(side, relation, side).map((parts) => parts.join(' '));
  const check = (text: string, k: bigint) => {
    const [condition] = moduleOf(`// @require ${text}\nexport ${MAP} {}`).exports[0].requires;
    const rule = chunkRule(condition, 'n');
    const at = (n: bigint) => (leaf: Reference) => (formatReference(leaf) === 'n' ? n : k);
    if (!rule || !holds(condition, at(24n))) return;
    for (let n = 1n; n < 24n; n++) {
      if (rule.kind === 'multiple' && n % evaluate(rule.of, at(n))! !== 0n) continue;
      if (rule.kind === 'least' && n < evaluate(rule.elements, at(n))!) continue;
      expect(holds(condition, at(n)), `n = ${n}`).toBe(true);
    }
  };
  const named = texts.filter((text) => text.includes('n'));
  fc.assert(fc.property(named, fc.bigInt(-4n, 30n), check), { seed: SEED, numRuns: 1000 });
});

it.each([
  ['(n > 0 ? k : 31) <= 31', 'apart'],
  ['(n >= 4 ? 100 / k : 0) >= 0', 'apart'],
  ['(k > 0 ? n : 0) <= 2147483640', 'free'],
  ['(n > 0 ? n - k : 0) <= 9', 'free'],
  ['n >= k', 'least'],
  ['(n > 40000 ? k : 0) >= 0', undefined],
  ['(n < k ? k : 0) <= 5', undefined],
  ['n >= 100 / k', undefined],
  ['n % k == 0', undefined],
])('finds the limit `%s` to be %s of the length', (text, kind) => {
  const [limit] = moduleOf(`// @require ${text}\nexport ${MAP} {}`).exports[0].requires;
  expect(chunkRuleOfLimit(limit, 'n', 32_768n)?.kind).toBe(kind);
});

it('makes a plain call, and no error, of a limit that a chunk might break', () => {
  const module = moduleOf(`// @parallel\n// @require n * k <= 100000\nexport ${MAP} {}`);
  const exports = module.exports.map((each) => ({ ...each, requires: [], limits: each.requires }));
  expect(planModule({ ...module, exports })).toMatchObject({
    exports: [{ parallel: { whole: true } }],
    findings: [],
  });
});
