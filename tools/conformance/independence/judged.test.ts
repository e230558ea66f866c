import { planModule, readSource } from '@ea/core';
import { language } from '@ea/plugin-python';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { SEED } from '../../../packages/core/src/model/testing';
import { scratchFolder } from '../../testing/files';
import { succeeds } from '../../testing/results';
import { bindInto, buildSource } from '../fixtures';
import { python } from '../python/python';
import { HELPERS } from './elements';
import { randomKernels } from './kernels';

const root = scratchFolder();
const COUNT = Number(process.env.EA_TEST_KERNELS ?? 100);
const read = (text: string) => readSource({ name: 'k.ea', text }, { architecture: 'x86_64' });

it('gives the plain result in place, in chunks and in any order, whatever the kernel', async () => {
  const all = randomKernels(SEED, COUNT);
  const { module } = read(all);
  // Where the sizes alone rule `@parallel` out, that is an error.
  const errors = planModule(module).findings.filter(({ severity }) => severity === 'error');
  const refused = new Set(errors.map((each) => each.export));
  const marked = (kernel: string) => kernel.replace('// @size', '// @inplace y: x\n$&');
  const isAccepted = (kernel: string) =>
    read(marked(kernel) + HELPERS).diagnostics.every(({ severity }) => severity !== 'error');
  const text = all.replace(/\/\/ @size.*\n.*\nexport func (\w+).*/g, (kernel, name) => {
    if (refused.has(name)) return '';
    return isAccepted(kernel) ? marked(kernel) : kernel;
  });
  expect(text).toContain('@inplace');
  expect(module.exports.some(({ elementwise }) => elementwise)).toBe(true);

  const kept = module.exports.filter(({ name }) => !refused.has(name));
  const outs = kept.flatMap(({ params }) => params.flatMap(({ out }) => out ?? []));
  const split = kept.filter(({ parallel }) => !parallel?.whole);
  const inPlace = outs.filter(({ clobbers }) => !clobbers);
  // Neither answer may be the only one.
  for (const share of [split.length / kept.length, inPlace.length / outs.length]) {
    expect(share).toBeGreaterThan(0.05);
    expect(share).toBeLessThan(0.95);
  }

  const metadata = await buildSource(join(root, 'lib'), 'random_kernels', text);
  const bindings = await bindInto(root, [metadata], language);
  const judge = join(import.meta.dirname, 'judge.py');
  const faults: string[] = JSON.parse(await succeeds(python([judge], bindings)));
  const sourceOf = (fault: string) =>
    new RegExp(`func ${fault.split(' ')[0]}\\(.*`).exec(text)?.[0];
  expect(faults.map((fault) => `${fault}: ${sourceOf(fault)}`)).toEqual([]);
});
