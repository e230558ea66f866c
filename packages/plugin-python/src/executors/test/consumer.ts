import type { ConsumerTask } from '@ea/core/nx';
import { findPython, programFailure, run } from '@ea/core/toolchain';
import type { TestOptions } from '../../pytest';
import { importingFrom, PYTEST_ARGS } from '../../pytest-command';
import { TEST_REQUIREMENTS } from '../../versions';

/** Runs pytest as the project's own `pyproject.toml` sets it up. */
export async function testConsumer(
  options: TestOptions,
  { workspaceRoot: root, folder, bindings, env }: ConsumerTask,
): Promise<void> {
  const python = await findPython(TEST_REQUIREMENTS, { python: options.python, root });
  const pytest = [...PYTEST_ARGS, ...(options.args ?? [])];
  const result = await run(python, pytest, {
    cwd: folder,
    env: { ...env, ...importingFrom(...bindings) },
    inherit: true,
  });
  if (!result.ok) throw programFailure('pytest', result);
}
