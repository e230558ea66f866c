import { batchExecutor, checkingOptions, executor, languageWork } from '@ea/core/nx';
import { replaceFolder, shown } from '@ea/core/toolchain';
import { compileAddons } from '../../native';
import schema from './schema.json';

const build = checkingOptions(
  schema,
  languageWork<object>('js', async (_options, task) => {
    const modules = task.modules.map(({ name }) => name);
    replaceFolder(task.native, await compileAddons(modules, task.bindings));
    task.log(`Built the addons of ${modules.join(', ')} in ${shown(task.native)}`);
  }),
);

export default executor(build);
export const batch = batchExecutor(build);
