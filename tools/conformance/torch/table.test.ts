import { bindFiles, buildKernel, managedPython, run } from '@ea/core/toolchain';
import { language as python } from '@ea/plugin-python';
import { compileProgram, findLibtorch } from '@ea/plugin-torch/native';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { annotate } from '../../../packages/core/src/annotate';
import { hostArchitecture } from '../../../packages/core/src/toolchain/system/host';
import { PYTHON_CHECKERS } from '../../scripts/versions.mjs';
import { fill, scratchFolder } from '../../testing/files';
import { succeeds } from '../../testing/results';
import type { Case } from '../case';
import { buildFixtures } from '../fixtures';
import { BACKENDS, PYTEST, STRICT, writeCases } from '../python/python';
import { casesFor, conform } from '../suite';
import { SUPPORTS, TORCH } from './caller';
import { inductorIn, torch, torchPython } from './torch';

const root = scratchFolder();
const [lib, bindings] = [join(root, 'lib'), join(root, 'torch')];
const native = join(root, 'torch-native');
const here = (file: string) => join(import.meta.dirname, file);

beforeAll(async () => {
  const bare = readFileSync(here('layers.ea'));
  const { bytes } = annotate('layers.ea', bare, { architecture: hostArchitecture() });
  fill(root, { 'layers.ea': bytes });
  const own = [
    await buildKernel(join(root, 'layers.ea'), lib),
    await buildKernel(here('operators.ea'), lib),
    await buildKernel(here('rows.ea'), lib),
  ];
  await TORCH.bind(root, [...(await buildFixtures(lib)), ...own.map(({ metadata }) => metadata)]);
});

/** One small call of each operator. */
function tracedCases(): Case[] {
  const plain = casesFor(SUPPORTS).filter(
    (row) => !row.refused && row.args.every(({ kind }) => kind !== 'zeros' && kind !== 'slice'),
  );
  const firsts = plain.toReversed().map((row) => [`${row.module}.${row.call}`, row] as const);
  return [...new Map(firsts).values()];
}

const pytest = (files: string[], env: Record<string, string>) =>
  succeeds(torch([...PYTEST, '--show-capture=no', ...files.map(here)], bindings, env));

for (const driver of TORCH.drivers) conform(driver, () => bindings);

describe.each(BACKENDS)('%s', (backend) => {
  const env = { EA_BACKEND: backend, ...inductorIn(root) };

  it('meets the hazards of tensors, gradients and tracing', () =>
    pytest(
      [
        'test_tensors.py',
        'test_shapes.py',
        'test_gradients.py',
        'test_transforms.py',
        'test_tracing.py',
        'test_stacks.py',
        'test_stack_gradients.py',
        'test_threads.py',
        'test_hazards.py',
        'test_training.py',
      ],
      env,
    ));

  it('passes opcheck, compiles, exports and runs on meta tensors, for every operator', () =>
    pytest(['test_table.py'], { ...env, EA_CASES: writeCases(root, tracedCases()) }));
});

it('chooses a back end that fits', () => pytest(['test_backends.py'], {}));

it('serves libtorch, with no Python', async () => {
  const libraries = ['spec', 'scalars', 'shapes', 'operators', 'rows'].map((name) =>
    join(native, `lib${name}_torch.so`),
  );
  const libtorch = await findLibtorch(await torchPython());
  const program = join(root, 'program');
  await compileProgram(here('libtorch.cpp'), program, libraries, libtorch, [
    ...STRICT,
    '-I',
    bindings,
  ]);
  const env = { EA_LIBRARY_PATH: undefined };
  expect(await run(program, [], { env })).toMatchObject({ ok: true, stderr: '' });
});

it('lets the plain Python binding take tensors', async () => {
  const plain = join(root, 'python');
  await bindFiles([join(lib, 'spec.ea.json')], python, plain);
  await pytest(['test_plain_binding.py'], { PYTHONPATH: plain });
});

it('passes ruff and mypy --strict', async () => {
  const checkers = await managedPython(PYTHON_CHECKERS);
  const typed = ['--python-executable', await torchPython(), '.', here('typed_calls.py')];
  // An older torch leaves some of its own functions untyped.
  if (process.env.EA_TEST_TORCH) typed.push('--untyped-calls-exclude=torch');
  for (const args of [
    ['ruff', 'check', '--isolated', '--no-cache', '.'],
    ['mypy', '--strict', ...typed],
  ]) {
    await succeeds(run(checkers, ['-m', ...args], { cwd: bindings }));
  }
});
