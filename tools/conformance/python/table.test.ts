import { bindFiles, buildKernel } from '@ea/core/toolchain';
import { language } from '@ea/plugin-python';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { bindFixtures, scratchFolder } from '../fixtures';
import { conform } from '../suite';
import { buildNative, python, writeCases } from './python';

const root = scratchFolder();
let bindings: string;
beforeAll(async () => {
  bindings = await bindFixtures(root, language, { native: true });
  for (const file of ['calls.ea', 'chunks.ea']) {
    const { metadata } = await buildKernel(join(import.meta.dirname, file), join(root, 'lib'));
    await bindFiles([metadata], language, bindings, { native: true });
  }
  const modules = readdirSync(bindings).flatMap((file) => /^(\w+)\.py$/.exec(file)?.[1] ?? []);
  await buildNative(modules, bindings);
});

async function expectSuccess(args: string[], env = {}) {
  const { ok, stdout, stderr } = await python(args, bindings, env);
  expect(ok, stdout + stderr).toBe(true);
}

const pytest = (...paths: string[]) => [
  ...['-m', 'pytest', '-q', '-p', 'no:cacheprovider', '-W', 'error'],
  ...paths.map((path) => join(import.meta.dirname, path)),
];

describe.each(['ctypes', 'native'])('%s', (backend) => {
  const env = { EA_BACKEND: backend };
  conform({
    title: 'Python',
    supports: ['aliasing', 'defaults', 'f16', 'structs', 'untyped'],
    errors: {
      type: 'TypeError',
      size: 'ValueError',
      requirement: 'ValueError',
      overlap: 'ValueError',
      count: 'ValueError',
      range: 'OverflowError',
    },
    async run(cases) {
      const driver = join(import.meta.dirname, 'driver.py');
      const result = await python([driver, writeCases(root, cases), backend], bindings, env);
      expect(result).toMatchObject({ ok: true, stderr: '' });
      return JSON.parse(result.stdout);
    },
  });

  it('passes NumPy’s hazards', () =>
    expectSuccess(pytest('test_arrays.py', 'test_interface.py'), env));
});

it.each([
  ['the tests of the C', pytest('test_native.py')],
  ['the tests of threads', pytest('test_parallel.py')],
  ['ruff check', ['-m', 'ruff', 'check', '--isolated', '--no-cache', '.']],
  ['mypy --strict', ['-m', 'mypy', '--strict', '.', join(import.meta.dirname, 'typed_calls.py')]],
])('passes %s', (_, args) => expectSuccess(args));
