import { findCompiler, loadSource, run } from '@ea/core/toolchain';
import { language } from '@ea/plugin-python';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { annotate } from '../../../packages/core/src/annotate';
import { evaluate, holds } from '../../../packages/core/src/model/expression';
import { SEED } from '../../../packages/core/src/model/testing';
import { FEATURES, planFor } from '../../../packages/core/src/plan';
import { hostArchitecture } from '../../../packages/core/src/toolchain/system/host';
import { fill, scratchFolder } from '../../testing/files';
import { succeeds } from '../../testing/results';
import { bindInto, buildSource } from '../fixtures';
import { python } from '../python/python';
import { randomKernels } from './kernels';

const root = scratchFolder();
const COUNT = Number(process.env.EA_TEST_KERNELS ?? 30);

const INTEGERS = [1, 2, 5, 8].flatMap((rows) =>
  [0, 1, 3, 8, 13].flatMap((cols) => [-1, 1].map((mode) => ({ rows, cols, mode }))),
);

/** What to pass to an export, unless an annotation rules these integers out. */
function callOf(exported, plan, integers) {
  const valueOf = ({ name }) => BigInt(integers[name]);
  const at = (expr) => Number(evaluate(expr, valueOf));
  const shapeOf = ({ name, shape, out }) => {
    if (shape ?? out) return (shape ?? [out.cap]).map(at);
    const { elements, need } = plan.contract.arrays.find((each) => each.name === name);
    const least = elements ?? need;
    return [least ? Math.max(at(least), 0) : 1024];
  };
  const arrays = exported.params.slice(0, 3);
  const shapes = Object.fromEntries(arrays.map((each) => [each.name, shapeOf(each)]));
  const isNegative = Object.values(shapes).some((shape) => shape.some((axis) => axis < 0));
  if (isNegative || !exported.requires.every((each) => holds(each, valueOf))) return [];

  const { params, results } = plan.allocating;
  const names = (list) => list.map(({ name }) => name);
  const counted = arrays.some(({ out }) => out?.count);
  return {
    name: plan.name,
    integers,
    shapes,
    params: names(params),
    results: names(results),
    counted,
  };
}

it('leaves kernels that the plain compiler takes, and that give the same values', async () => {
  const original = randomKernels(SEED, COUNT);
  const options = { architecture: hostArchitecture() };
  const { bytes, reports } = annotate('annotated.ea', Buffer.from(original), options);
  expect(annotate('annotated.ea', bytes, options).diff).toBe('');
  // What is proposed has never needed to be taken back.
  expect(reports.flatMap(({ notes }) => notes).filter((each) => /warning/.test(each))).toEqual([]);

  fill(root, { 'original.ea': original, 'annotated.ea': bytes });
  for (const name of ['original', 'annotated']) {
    const args = [`${name}.ea`, '--lib', '-o', `${name}.so`];
    await succeeds(run(await findCompiler(), args, { cwd: root }));
  }

  const { module } = loadSource(join(root, 'annotated.ea'));
  // Neither answer may be the only one.
  for (const has of [({ out }) => out, ({ shape }) => shape]) {
    const share = module.exports.filter(({ params }) => has(params[1])).length / COUNT;
    expect(share).toBeGreaterThan(0.1);
    expect(share).toBeLessThan(0.9);
  }
  const plans = planFor(module, FEATURES).exports;
  const calls = module.exports.flatMap((exported, index) =>
    INTEGERS.flatMap((integers) => callOf(exported, plans[index], integers)),
  );
  expect(calls.length).toBeGreaterThan((COUNT * INTEGERS.length) / 2);
  fill(root, { 'calls.json': JSON.stringify(calls) });

  const text = Buffer.from(bytes).toString();
  const metadata = await buildSource(join(root, 'lib'), 'annotated', text);
  const bindings = await bindInto(root, [metadata], language);
  const judge = [
    join(import.meta.dirname, 'judge.py'),
    join(root, 'original.so'),
    join(root, 'calls.json'),
  ];
  const faults = JSON.parse(await succeeds(python(judge, bindings)));
  const firsts = new Map(faults.toReversed().map((each) => [each.name, each]));
  const sourceOf = (name) => text.split('\n\n').find((each) => each.includes(`func ${name}(`));
  expect([...firsts].map(([name, call]) => `${JSON.stringify(call)}\n${sourceOf(name)}`)).toEqual(
    [],
  );
});
