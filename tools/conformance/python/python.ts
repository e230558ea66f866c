import { managedPython, run, writeFiles, type RunResult } from '@ea/core/toolchain';
import { compileExtensions } from '@ea/plugin-python/native';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { TEST_REQUIREMENTS } from '../../../packages/plugin-python/src/versions';
import { PYTHON_CHECKERS } from '../../scripts/versions.mjs';
import type { Case } from '../case';

function interpreter(): Promise<string> {
  return managedPython([...TEST_REQUIREMENTS, ...PYTHON_CHECKERS]);
}

/** Runs a Python that has NumPy, pytest, ruff and mypy. */
export async function python(
  args: readonly string[],
  cwd: string,
  env: Readonly<Record<string, string>> = {},
): Promise<RunResult> {
  const clean = { EA_LIBRARY_PATH: undefined, EA_BACKEND: undefined, PYTHONPATH: cwd };
  return run(await interpreter(), ['-B', ...args], {
    cwd,
    env: { ...clean, ...env },
  });
}

/** Builds the extensions where Nx puts them. Any warning of the C compiler is an error. */
export async function buildNative(modules: readonly string[], bindings: string): Promise<void> {
  const strict = ['-Wall', '-Wextra', '-Werror'];
  const files = await compileExtensions(modules, bindings, await interpreter(), strict);
  writeFiles(`${bindings}-native`, files);
}

/** Writes the cases where a Python driver can read them, and returns the file's path. */
export function writeCases(folder: string, cases: readonly Case[]): string {
  const path = join(folder, 'cases.json');
  const portable = (_: string, value: unknown): unknown =>
    typeof value === 'bigint' ? String(value) : value;
  writeFileSync(path, JSON.stringify(cases, portable));
  return path;
}
