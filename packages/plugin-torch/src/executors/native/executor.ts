import { boundModules, executor, languageWork } from '@ea/core/nx';
import { findPython, replaceFolder, shown } from '@ea/core/toolchain';
import { withOperators } from '../../generate';
import { compileReporting } from '../../toolchain/libraries';
import { findLibtorch } from '../../toolchain/libtorch';
import { TEST_REQUIREMENTS, TORCH } from '../../versions';

export interface NativeOptions {
  readonly python?: string;
}

const build = languageWork<NativeOptions>('torch', async (options, task) => {
  const modules = withOperators(boundModules(task));
  if (modules.length === 0) {
    replaceFolder(task.native, []);
    task.log(`${task.projectName} has no PyTorch operators, so there is nothing to build.`);
    return;
  }
  const choice = { python: options.python, root: task.workspaceRoot };
  const torch = await findLibtorch(await findPython([TORCH], choice, TEST_REQUIREMENTS));
  replaceFolder(task.native, await compileReporting(task.log, modules, task.bindings, torch));
  task.log(`Built ${modules.join(', ')} for torch ${torch.version} in ${shown(task.native)}`);
});

export default executor(build);
