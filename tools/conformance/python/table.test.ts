import { buildKernel } from '@ea/core/toolchain';
import { join } from 'node:path';
import { beforeAll, it } from 'vitest';
import { scratchFolder } from '../../testing/files';
import { succeeds } from '../../testing/results';
import { buildFixtures } from '../fixtures';
import { conform } from '../suite';
import { PYTHON } from './caller';
import { BACKENDS, neighbours, PYTEST, python } from './python';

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

const expectSuccess = (args: string[], env = {}) => succeeds(python(args, bindings, env));

const pytest = (...paths: string[]) => [
  ...[...PYTEST, '-W', 'error'],
  ...paths.map((path) => join(import.meta.dirname, path)),
];

for (const driver of PYTHON.drivers) conform(driver, () => bindings);

it.each(BACKENDS)('passes NumPy’s hazards with %s', (backend) =>
  expectSuccess(pytest('test_arrays.py', 'test_interface.py', 'test_shapes.py'), {
    EA_BACKEND: backend,
  }),
);

// The C leaves every such call to Python, so one back end shows both.
it('takes the arrays of other libraries', () =>
  succeeds(neighbours(pytest('test_columns.py'), bindings)));

it.each([
  ['the tests of the C', pytest('test_native.py')],
  ['the tests of threads', pytest('test_parallel.py')],
  ['ruff check', ['-m', 'ruff', 'check', '--isolated', '--no-cache', '.']],
  ['mypy --strict', ['-m', 'mypy', '--strict', '.', join(import.meta.dirname, 'typed_calls.py')]],
])('passes %s', (_, args) => expectSuccess(args));
