import { testExecutor, type LanguageTask } from '@ea/core/nx';
import { findPython } from '@ea/core/toolchain';
import { runPytest, type TestOptions } from '../../pytest';
import { TEST_REQUIREMENTS } from '../../versions';
import { testConsumer } from './consumer';

async function test({ python: option, args }: TestOptions, task: LanguageTask): Promise<void> {
  const python = await findPython(TEST_REQUIREMENTS, { python: option, root: task.workspaceRoot });
  // Those are the tests of `test-torch`, and this environment has no torch.
  const ignored = ['tests/torch'];
  await runPytest(task, { python, tests: task.tests ?? task.projectRoot, args, ignored });
}

export default testExecutor('python', { kernels: test, consumer: testConsumer });
