import fc from 'fast-check';
import { expect, it } from 'vitest';
import { evaluate, holds, leavesOf } from '../model/expression';
import { formatReference, type Reference } from '../model/module';
import { readMetadata } from '../model/read-metadata';
import { expressionTexts, SEED } from '../model/testing';
import { INTEGER_TYPES, rangeOf, type IntegerType } from '../model/types';
import { planModule } from '.';
import type { CallPlan } from './plan';
import { follow } from './testing';

const OPTIONS = { seed: SEED, numRuns: 2000 };

function planOf(exported: object) {
  const text = JSON.stringify({ library: 'k.so', exports: [{ name: 'f', ...exported }] });
  const { module, diagnostics } = readMetadata({ name: 'k.ea.json', text });
  expect(diagnostics).toEqual([]);
  return { source: module.exports[0]!, plan: planModule(module).exports[0] as CallPlan };
}

/** Mostly the values at which arithmetic goes wrong. A `u64` above `i64` has tests of its own. */
function valueOf(type: IntegerType) {
  const { min, max } = rangeOf(type === 'u64' ? 'i64' : type);
  const low = type === 'u64' ? 0n : min;
  const edges = [low, low + 1n, -1n, 0n, 1n, 2n, 7n, 2n ** 31n, 2n ** 32n, max - 1n, max];
  return fc.constantFrom(...edges.filter((each) => low <= each && each <= max));
}

const integer = fc
  .constantFrom(...INTEGER_TYPES)
  .chain((type) => fc.record({ type: fc.constant(type), value: valueOf(type) }));
const texts = expressionTexts(['a', 'b']);

it('allocates a cap if, and only if, checked arithmetic gives one that the kernel can hold', () => {
  fc.assert(
    fc.property(integer, integer, texts, (a, b, cap) => {
      const { source, plan } = planOf({
        args: [
          { name: 'o', type: '*mut u8', output: true, cap },
          { name: 'a', type: a.type },
          { name: 'b', type: b.type },
        ],
      });
      const scalars: Record<string, bigint> = { a: a.value, b: b.value };
      const expr = source.params[0]!.out!.cap;
      const exact = evaluate(expr, (each) => scalars[formatReference(each)]);
      const fits = leavesOf(expr).some(
        ({ type }) => exact !== undefined && exact >= 0n && exact <= rangeOf(type).max,
      );

      const { values, called } = follow(plan.allocating, { scalars });
      expect([called, values.get('o')]).toEqual(fits ? [true, exact] : [false, undefined]);
    }),
    OPTIONS,
  );
});

it('calls the kernel if, and only if, every requirement holds', () => {
  const requirement = fc.tuple(
    texts,
    fc.constantFrom('<', '<=', '==', '!=', '>', '>='),
    fc.oneof(texts, fc.constantFrom('0', '2')),
  );
  fc.assert(
    fc.property(integer, integer, fc.array(requirement, { maxLength: 3 }), (a, b, parts) => {
      const { source, plan } = planOf({
        args: [
          { name: 'a', type: a.type },
          { name: 'b', type: b.type },
        ],
        requires: parts.map((each) => each.join(' ')),
      });
      const scalars: Record<string, bigint> = { a: a.value, b: b.value };
      const lookUp = (each: Reference) => scalars[formatReference(each)];
      const met = source.requires.every((each) => holds(each, lookUp) === true);
      expect(follow(plan.allocating, { scalars }).called).toBe(met);
    }),
    OPTIONS,
  );
});

it('takes a count if, and only if, it lies between 0 and the cap', () => {
  fc.assert(
    fc.property(integer, integer, texts, (a, b, count) => {
      const { source, plan } = planOf({
        args: [
          { name: 'o', type: '*mut u8', output: true, cap: '7', count },
          { name: 'a', type: `*mut ${a.type}`, output: true, cap: '1' },
          { name: 'b', type: b.type },
        ],
      });
      const known: Record<string, bigint> = { a: a.value, b: b.value };
      const exact = evaluate(source.params[0]!.out!.count!, (each) => known[formatReference(each)]);
      const { refusal } = follow(plan.allocating, { scalars: known, left: known });
      expect(refusal?.kind).toBe(
        exact !== undefined && exact >= 0n && exact <= 7n ? undefined : 'count',
      );
    }),
    OPTIONS,
  );
});

it('collapses as the rules say, and lets no array be shorter than its length', () => {
  // A signature as letters: pointer, length's name, other integer, float, out.
  const signatures = fc.array(fc.constantFrom(...'ppnnkfo'), { maxLength: 6 });
  const lengths = fc.array(fc.constantFrom(0n, 3n, 3n, 256n), { minLength: 6, maxLength: 6 });
  fc.assert(
    fc.property(signatures, lengths, (letters, sizes) => {
      const names = letters.map((letter, at) =>
        letter === 'n' ? ['n', 'len', 'length', 'count', 'size', 'num'][at]! : `${letter}${at}`,
      );
      const types: Record<string, string> = { p: '*u8', n: 'u8', k: 'u8', f: 'f32', o: '*mut u8' };
      const { plan } = planOf({
        args: letters.map((letter, at) => ({
          name: names[at],
          type: types[letter],
          ...(letter === 'o' && { output: true, cap: '1' }),
        })),
      });

      const inputs = [...letters.keys()].filter((at) => letters[at] !== 'o');
      const runs = [
        ...inputs
          .map((at) => letters[at])
          .join('')
          .matchAll(/p+n/g),
      ].map(({ 0: run, index }) => inputs.slice(index, index + run.length));
      const collapsed = runs.map((run) => run.at(-1));
      expect(plan.allocating.params.map(({ name }) => name)).toEqual(
        inputs.filter((at) => !collapsed.includes(at)).map((at) => names[at]),
      );

      const sound = runs.every((run) =>
        run.slice(0, -1).every((at) => sizes[at] === sizes[run[0]!] && sizes[at]! < 256n),
      );
      const trace = follow(plan.allocating, {
        lengths: Object.fromEntries(names.map((name, at) => [name, sizes[at]!])),
      });
      expect(trace.called).toBe(sound);
      for (const run of sound ? runs : [])
        expect(trace.values.get(names[run.at(-1)!]!)).toBe(sizes[run[0]!]);
    }),
    OPTIONS,
  );
});
