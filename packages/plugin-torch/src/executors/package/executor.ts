import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { failure, quote } from '@ea/core';
import { boundModules, executor, languageWork, packageWork, type PackageTask } from '@ea/core/nx';
import { readBinary, readFolder, replaceFolder, shown, type OutputFile } from '@ea/core/toolchain';
import { buildsNative } from '@ea/plugin-python/pytest';
import { buildWheel, typedPackage, type WheelOptions } from '@ea/plugin-python/wheel';
import { withOperators } from '../../generate';
import { filesOf, MODULES_FOLDER } from '../../generate/layout';
import { OLDEST_TORCH } from '../../versions';

const NOT_FOR_PYTHON = /(^|\/)(\.|__pycache__\/)|^__init__\.|\.(h|hpp|cpp)$/;

function build(options: WheelOptions, task: PackageTask): Promise<OutputFile[]> {
  const modules = withOperators(boundModules(task));
  const packages = task.binaries
    .filter(({ module }) => modules.includes(module))
    .map((library) => {
      const { python, native: path } = filesOf(library.module);
      // Without the target, whatever is in its folder is left from some earlier run.
      const natives = buildsNative(task)
        ? [{ ...readBinary(join(task.native, path)), path, executable: true }]
        : [];
      const [name, binding] = [
        python.replace(/\.py$/, ''),
        readFileSync(join(task.bindings, python)),
      ];
      return { name, natives, files: typedPackage(name, binding, [library, ...natives]) };
    });
  const own = ownModules(
    join(task.projectRoot, MODULES_FOLDER),
    packages.map(({ name }) => name),
  );
  return buildWheel(options, task, {
    name: `${task.projectName}-torch`,
    files: [...packages.flatMap(({ files }) => files), ...own],
    // Where a native library does not load, ctypes takes over. So only its architecture counts.
    extensions: packages
      .flatMap(({ natives }) => natives)
      .map((each) => ({ ...each, needed: [], versions: [] })),
    interpreters: 'py3-none',
    dependencies: [`torch>=${OLDEST_TORCH.join('.')}`],
  });
}

/** The project's Python modules and packages, under the names by which its tests import them. */
function ownModules(folder: string, bindings: readonly string[]): OutputFile[] {
  if (!existsSync(folder)) return [];
  const files = readFolder(folder).filter(
    ({ path }) => /\/|\.pyi?$/.test(path) && !NOT_FOR_PYTHON.test(path),
  );
  for (const { path } of files) {
    const name = path.replace(/[./].*/, '');
    if (!bindings.includes(name)) continue;
    throw failure(`${quote(name)} is also the name of a binding`, {
      file: shown(join(folder, path)),
      hint: 'rename it',
    });
  }
  return files;
}

const pack = languageWork<WheelOptions>('torch', async (options, task) => {
  if (withOperators(boundModules(task)).length > 0)
    return packageWork('torch', build)(options, task);
  replaceFolder(task.packages, []);
  task.log(`${task.projectName} has no PyTorch operators, so there is nothing to package.`);
});

export default executor(pack);
