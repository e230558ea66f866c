import { managedPython, run, type RunResult } from '@ea/core/toolchain';
import { TEST_REQUIREMENTS } from '../../../packages/plugin-torch/src/versions';

export const PYTEST = ['-m', 'pytest', '-q', '-p', 'no:cacheprovider', '--show-capture=no'];

export function torchPython(): Promise<string> {
  return managedPython(TEST_REQUIREMENTS);
}

/** Runs a Python that has torch and pytest. */
export async function torch(
  args: readonly string[],
  cwd: string,
  env: Readonly<Record<string, string>> = {},
): Promise<RunResult> {
  const clean = { EA_LIBRARY_PATH: undefined, EA_BACKEND: undefined, PYTHONPATH: cwd };
  return run(await torchPython(), ['-B', ...args], { cwd, env: { ...clean, ...env } });
}
