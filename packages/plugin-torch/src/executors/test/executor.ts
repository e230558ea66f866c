import { join } from 'node:path';
import { boundModules, executor, languageWork, type LanguageTask } from '@ea/core/nx';
import { findPython } from '@ea/core/toolchain';
import { runPytest, type TestOptions } from '@ea/plugin-python/pytest';
import { withOperators } from '../../generate';
import { MODULES_FOLDER } from '../../generate/layout';
import { PYTEST, TEST_REQUIREMENTS, TORCH } from '../../versions';
import { runPrograms } from './programs';

async function test({ python: option, args }: TestOptions, task: LanguageTask): Promise<void> {
  const modules = withOperators(boundModules(task));
  if (modules.length === 0 && !task.tests) {
    task.log(`${task.projectName} has no PyTorch operators, so there is nothing to test.`);
    return;
  }
  const choice = { python: option, root: task.workspaceRoot };
  const python = await findPython([TORCH, PYTEST], choice, TEST_REQUIREMENTS);
  await runPrograms(task, modules, python);
  await runPytest(task, {
    python,
    args,
    tests: task.tests,
    modules: modules.map((name) => `${name}_torch`),
    imports: [join(task.projectRoot, MODULES_FOLDER)],
    env: { EA_TORCH_PROGRAMS: task.buildFolder },
  });
}

export default executor(languageWork('torch', test));
