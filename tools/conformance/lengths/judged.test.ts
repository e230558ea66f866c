// Each family of kernels, with its parameters in every order. EA_TEST_SEED gives other calls.
import { planFor } from '@ea/core';
import { language } from '@ea/plugin-python';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { SEED } from '../../../packages/core/src/model/testing';
import { diceFor } from '../../../packages/core/src/pipeline/testing/dice';
import { prove } from '../../../packages/core/src/pipeline/testing/judge';
import { fill, scratchFolder } from '../../testing/files';
import { bindInto, buildSource } from '../fixtures';
import { python } from '../python/python';
import { FAMILIES } from './families';

const root = scratchFolder();
const dice = diceFor(SEED);
const UNTOUCHED = -7;

const orders = (items) =>
  items.length === 0
    ? [[]]
    : items.flatMap((first) =>
        orders(items.filter((each) => each !== first)).map((rest) => [first, ...rest]),
      );

/** The wrapper's parameters, and the line that the build asks for, if it warns. */
function read(text) {
  const reading = prove(text);
  const { exports, findings } = planFor(reading.module, ['guards'], reading.whyUnproven);
  const [line] = [...reading.diagnostics, ...findings].map(
    ({ hint }) => /`(\/\/ @.*?)`/.exec(hint)[1],
  );
  return { text, line, params: exports[0].allocating.params.map(({ name }) => name) };
}

const KERNELS = Object.entries(FAMILIES).flatMap(([family, { body, sample }]) => {
  const samples = Array.from({ length: 8 }, () => sample(dice));
  const [{ inputs, integers }] = samples;
  const others = Object.keys(integers).filter((name) => name !== 'n');
  return orders([...Object.keys(inputs), 'dst', 'n'])
    .filter(([first]) => first !== 'n')
    .map((order) => {
      const typed = [...order, ...others].map(
        (each) => `${each}: ${each in integers ? '' : each === 'dst' ? '*mut ' : '*'}i32`,
      );
      const name = [family, ...order].join('_');
      const plain = read(`export func ${name}(${typed.join(', ')}) {\n${body}\n}`);
      return {
        name,
        samples,
        plain,
        mended: plain.line ? read(`${plain.line}\n${plain.text}`) : plain,
      };
    });
});

/** By module and kernel, the calls that gave something other than the reference. */
const failures = new Map();

beforeAll(async () => {
  const modules = ['plain', 'mended'];
  const metadata = [];
  for (const module of modules) {
    const source = KERNELS.map((each) => each[module].text).join('\n\n');
    metadata.push(await buildSource(join(root, 'lib'), module, source, { optLevel: 1 }));
  }
  const calls = modules.flatMap((module) =>
    KERNELS.flatMap(({ name, samples, [module]: { params } }) =>
      samples.flatMap(({ inputs, integers, dst }) =>
        [0, 1, 20].map((spare) => {
          const all = { ...inputs, ...integers, dst: Array(dst.length + spare).fill(UNTOUCHED) };
          const args = Object.fromEntries(params.map((each) => [each, all[each]]));
          return { call: [module, name, args], dst, spare };
        }),
      ),
    ),
  );
  fill(root, { 'calls.json': JSON.stringify(calls.map(({ call }) => call)) });
  const script = [join(import.meta.dirname, 'call.py'), join(root, 'calls.json')];
  const result = await python(script, await bindInto(root, metadata, language));
  expect(result).toMatchObject({ ok: true, stderr: '' });

  JSON.parse(result.stdout).forEach((outcome, index) => {
    const { call, dst, spare } = calls[index];
    const key = call.slice(0, 2).join();
    // Where `n` counts the output, a longer one is a call for more.
    const isCounted = key.includes('neighbours');
    const expected = [...dst, ...Array(spare).fill(isCounted ? outcome.at(-1) : UNTOUCHED)];
    if (String(outcome) !== String(expected))
      failures.set(key, [...(failures.get(key) ?? []), { args: JSON.stringify(call[2]), outcome }]);
  });
});

it.each(KERNELS)(
  '$name is right, tight or roomy, once any line that it asks for is added',
  ({ name, mended }) => {
    expect(mended.line).toBeUndefined();
    expect(failures.get(`mended,${name}`)?.[0]).toBeUndefined();
  },
);

it('warns only of kernels that go wrong without the line', () => {
  const warned = KERNELS.filter(({ plain }) => plain.line).map(({ name }) => name);
  expect(warned.filter((name) => !failures.has(`plain,${name}`))).toEqual([]);
  expect(warned.filter((name) => /^(sieve|neighbours)/.test(name))).toContain('sieve_dst_n');
});
