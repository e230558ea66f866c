import { join } from 'node:path';
import { failure, quote } from '@ea/core';
import { at } from '@ea/core/inference';
import {
  batchExecutor,
  bindWork,
  checkingOptions,
  executor,
  outputFolder,
  type Task,
} from '@ea/core/nx';
import { writeFiles } from '@ea/core/toolchain';
import { packageLanguage, packageName, type PackageOption } from '../../generate/package';
import { language } from '../../index';
import { OWN_CODE_FOLDER } from '../../layout';
import { checkOwnCode, ownCode } from '../../own-code';
import schema from './schema.json';

export interface BindOptions {
  readonly strict?: boolean;
  readonly package?: PackageOption;
}

const bind = checkingOptions(schema, async (options: BindOptions, task) => {
  const name = packageName(options.package, task.projectName);
  if (name === undefined) return bindWork(language, { native: true })(options, task);

  const packaged = packageLanguage(name);
  const modules = task.modules.map((each) => each.name);
  const own = ownCode(task.projectRoot, name, modules);
  checkOwnCode(task.projectRoot, name, modules, own);
  if (own.length > 0) checkIsDeclared(task);
  await bindWork(packaged, { native: true })(options, task);
  // The project's own `__init__.py` replaces ours.
  writeFiles(join(task.projectRoot, outputFolder('python', 'bind')), own);
});

/** Inference makes the project's own code an input only where it sees the option. */
function checkIsDeclared({ target }: Task): void {
  const settings: unknown[] = [
    target.options,
    ...Object.values<unknown>(target.configurations ?? {}),
  ];
  if (!target.cache || settings.some((each) => at(each, 'package'))) return;
  throw failure(`the package would be cached without ${quote(OWN_CODE_FOLDER)} in its key`, {
    hint: "declare `package` in the target's options or a configuration",
  });
}

export default executor(bind);
export const batch = batchExecutor(bind);
