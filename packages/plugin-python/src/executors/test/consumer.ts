import { searchFirst, type ConsumerTask } from '@ea/core/nx';
import { findPython, programFailure, run } from '@ea/core/toolchain';
import type { TestOptions } from '../../pytest';
import { TEST_REQUIREMENTS } from '../../versions';

/** Runs pytest as the project's own `pyproject.toml` sets it up. */
export async function testConsumer(
  options: TestOptions,
  { workspaceRoot: root, folder, bindings, env }: ConsumerTask,
): Promise<void> {
  const python = await findPython(TEST_REQUIREMENTS, { python: options.python, root });
  const pytest = ['-m', 'pytest', '-p', 'no:cacheprovider', ...(options.args ?? [])];
  const result = await run(python, pytest, {
    cwd: folder,
    // Bytecode would land in the output of `bind-python`.
    env: {
      ...env,
      PYTHONPATH: searchFirst('PYTHONPATH', ...bindings),
      PYTHONDONTWRITEBYTECODE: '1',
    },
    inherit: true,
  });
  if (!result.ok) throw programFailure('pytest', result);
}
