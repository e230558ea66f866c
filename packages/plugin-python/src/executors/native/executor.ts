import { batchExecutor, checkingOptions, executor, languageWork } from '@ea/core/nx';
import { findPython, replaceFolder, shown } from '@ea/core/toolchain';
import { compileExtensionsFor } from '../../native';
import { NUMPY } from '../../versions';
import schema from './schema.json';

export interface NativeOptions {
  readonly python?: string;
  readonly targetTriple?: string;
}

const build = checkingOptions(
  schema,
  languageWork<NativeOptions>('python', async (options, task) => {
    const python = await findPython([NUMPY], { python: options.python, root: task.workspaceRoot });
    const modules = task.modules.map(({ name }) => name);
    const files = await compileExtensionsFor(options.targetTriple, modules, task.bindings, python);
    replaceFolder(task.native, files);
    task.log(`Built the native modules of ${modules.join(', ')} in ${shown(task.native)}`);
  }),
);

export default executor(build);
export const batch = batchExecutor(build);
