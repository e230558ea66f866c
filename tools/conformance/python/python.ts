import { managedPython, run, writeFiles, type RunResult } from '@ea/core/toolchain';
import { compileExtensions } from '@ea/plugin-python/native';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  NUMPY,
  OLDEST_NUMPY,
  TEST_REQUIREMENTS,
} from '../../../packages/plugin-python/src/versions';
import { PYTHON_CHECKERS } from '../../scripts/versions.mjs';
import type { Case } from '../case';

export const BACKENDS = ['ctypes', 'native'];
export const PYTEST = ['-m', 'pytest', '-q', '-p', 'no:cacheprovider'];
export const STRICT = ['-Wall', '-Wextra', '-Werror'];

export type Python = (
  args: readonly string[],
  cwd: string,
  env?: Readonly<Record<string, string>>,
) => Promise<RunResult>;

/** Runs that interpreter so that it imports from `cwd`, with none of the caller's settings. */
export function running(interpreter: () => Promise<string>): Python {
  return async (args, cwd, env = {}) => {
    const clean = { EA_LIBRARY_PATH: undefined, EA_BACKEND: undefined, PYTHONPATH: cwd };
    return run(await interpreter(), ['-B', ...args], { cwd, env: { ...clean, ...env } });
  };
}

function interpreter(): Promise<string> {
  return managedPython([...TEST_REQUIREMENTS, ...PYTHON_CHECKERS]);
}

/** A Python that has NumPy, pytest, ruff and mypy. */
export const python = running(interpreter);

const NEIGHBOURS = [
  'numba==0.68.1',
  'pandas==3.1.2',
  'polars==2.2.0',
  'pyarrow==26.0.1',
  'xarray==2026.9.0',
];

/** A Python that has the libraries that people use beside NumPy. */
export const neighbours = running(() => managedPython([...TEST_REQUIREMENTS, ...NEIGHBOURS]));

/** The first NumPy at or above our floor that has a wheel for each Python. */
const FIRST_NUMPY: Partial<Record<string, string>> = {
  '3.11': `${OLDEST_NUMPY}.2`,
  '3.12': '1.26.0',
  '3.13': '2.1.0',
  '3.14': '2.3.2',
};

/** A Python with the oldest NumPy that it can have. */
export const oldest = running(async () => {
  const version = /\d+\.\d+/.exec((await run('python3', ['--version'])).stdout)?.[0] ?? '';
  const first = FIRST_NUMPY[version];
  return managedPython([first ? `numpy==${first}` : NUMPY]);
});

/** Builds the extensions where Nx puts them. Any warning of the C compiler is an error. */
export async function buildNative(modules: readonly string[], bindings: string): Promise<void> {
  const files = await compileExtensions(modules, bindings, await interpreter(), STRICT);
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

/** What Python raises for each thing that a guard stops. */
export const FAULTS = {
  index: 'IndexError',
  division: 'ZeroDivisionError',
  overflow: 'OverflowError',
  recursion: 'RecursionError',
  lane: 'IndexError',
};
