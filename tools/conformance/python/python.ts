import { managedPython, run, type RunResult } from '@ea/core/toolchain';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { TEST_REQUIREMENTS } from '../../../packages/plugin-python/src/versions';
import { PYTHON_CHECKERS } from '../../scripts/versions.mjs';
import type { Case } from '../case';

/** Runs a Python that has NumPy, pytest, ruff and mypy. */
export async function python(
  args: readonly string[],
  cwd: string,
  env: Readonly<Record<string, string>> = {},
): Promise<RunResult> {
  const clean = { EA_LIBRARY_PATH: undefined, EA_BACKEND: undefined, PYTHONPATH: cwd };
  return run(await managedPython([...TEST_REQUIREMENTS, ...PYTHON_CHECKERS]), ['-B', ...args], {
    cwd,
    env: { ...clean, ...env },
  });
}

/** Writes the cases where a Python driver can read them, and returns the file's path. */
export function writeCases(folder: string, cases: readonly Case[]): string {
  const path = join(folder, 'cases.json');
  const portable = (_: string, value: unknown): unknown =>
    typeof value === 'bigint' ? String(value) : value;
  writeFileSync(path, JSON.stringify(cases, portable));
  return path;
}
