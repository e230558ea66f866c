import { buildKernel } from '@ea/core/toolchain';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { buildFixtures, scratchFolder } from '../fixtures';
import { conform } from '../suite';
import { BACKENDS, PYTHON } from './caller';
import { python } from './python';

const root = scratchFolder();
let bindings: string;
beforeAll(async () => {
  const lib = join(root, 'lib');
  const metadata = await buildFixtures(lib);
  for (const file of ['calls.ea', 'chunks.ea']) {
    metadata.push((await buildKernel(join(import.meta.dirname, file), lib)).metadata);
  }
  bindings = await PYTHON.bind(root, metadata);
});

async function expectSuccess(args: string[], env = {}) {
  const { ok, stdout, stderr } = await python(args, bindings, env);
  expect(ok, stdout + stderr).toBe(true);
}

const pytest = (...paths: string[]) => [
  ...['-m', 'pytest', '-q', '-p', 'no:cacheprovider', '-W', 'error'],
  ...paths.map((path) => join(import.meta.dirname, path)),
];

for (const driver of PYTHON.drivers) conform(driver, () => bindings);

it.each(BACKENDS)('passes NumPy’s hazards with %s', (backend) =>
  expectSuccess(pytest('test_arrays.py', 'test_interface.py'), { EA_BACKEND: backend }),
);

it.each([
  ['the tests of the C', pytest('test_native.py')],
  ['the tests of threads', pytest('test_parallel.py')],
  ['ruff check', ['-m', 'ruff', 'check', '--isolated', '--no-cache', '.']],
  ['mypy --strict', ['-m', 'mypy', '--strict', '.', join(import.meta.dirname, 'typed_calls.py')]],
])('passes %s', (_, args) => expectSuccess(args));
