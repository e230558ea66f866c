import { bindFiles, buildKernel } from '@ea/core/toolchain';
import { packageLanguage } from '@ea/plugin-python';
import { join } from 'node:path';
import { beforeAll, it } from 'vitest';
import { scratchFolder } from '../../testing/files';
import { succeeds } from '../../testing/results';
import { buildFixtures } from '../fixtures';
import { conform } from '../suite';
import { callingIn, PYTHON } from './caller';
import { BACKENDS, neighbours, oldest, PYTEST, python } from './python';

const root = scratchFolder();
const packaged = join(root, 'packaged');
let bindings: string;
beforeAll(async () => {
  const lib = join(root, 'lib');
  const metadata = await buildFixtures(lib);
  for (const file of ['calls.ea', 'chunks.ea']) {
    metadata.push((await buildKernel(join(import.meta.dirname, file), lib)).metadata);
  }
  bindings = await PYTHON.bind(root, metadata);
  // These find the same libraries and extensions.
  await bindFiles(metadata, packageLanguage('acme.kernels'), packaged);
});

const expectSuccess = (args: string[], env = {}) => succeeds(python(args, bindings, env));

const pytest = (...paths: string[]) => [
  ...[...PYTEST, '-W', 'error'],
  ...paths.map((path) => join(import.meta.dirname, path)),
];

for (const driver of PYTHON.drivers) conform(driver, () => bindings);

PYTHON.drivers.forEach((driver, index) => {
  const run = callingIn(oldest, { EA_BACKEND: BACKENDS[index], IMPORT_PREFIX: 'acme.kernels.' });
  const title = `${driver.title}, in a package and under the oldest NumPy`;
  conform({ ...driver, title, run }, () => packaged);
});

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
  ['ruff check', ['-m', 'ruff', 'check', '--isolated', '--no-cache', '.', packaged]],
])('passes %s', (_, args) => expectSuccess(args));

it('passes mypy --strict', () => {
  const files = ['.', join(packaged, 'acme'), join(import.meta.dirname, 'typed_calls.py')];
  const args = ['-m', 'mypy', '--strict', '--explicit-package-bases', ...files];
  return expectSuccess(args, { MYPYPATH: [packaged, import.meta.dirname].join(':') });
});
