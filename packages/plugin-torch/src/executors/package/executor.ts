import { existsSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { failure, quote } from '@ea/core';
import { boundModules, executor, languageWork, packageWork, type PackageTask } from '@ea/core/nx';
import { readBinary, readFolder, replaceFolder, shown, type OutputFile } from '@ea/core/toolchain';
import { buildsNative } from '@ea/plugin-python/pytest';
import {
  buildWheel,
  chosenPackage,
  typedPackage,
  wheelPython,
  type WheelOptions,
} from '@ea/plugin-python/wheel';
import { withOperators } from '../../generate';
import { filesOf, MODULES_FOLDER } from '../../generate/layout';
import { relocate } from '../../relocate';
import { OLDEST_TORCH } from '../../versions';

const NOT_FOR_PYTHON = /(^|\/)(\.|__pycache__\/)|^__init__\.|\.(h|hpp|cpp)$/;

interface Options extends WheelOptions {
  readonly package?: string | boolean;
}

async function build(options: Options, task: PackageTask): Promise<OutputFile[]> {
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
  const bindings = packages.map(({ name }) => name);
  const parent = chosenPackage(options.package, task);
  // The wheel of `package-python` puts its own bindings in the same package.
  const taken = parent ? [...bindings, ...task.modules.map(({ name }) => name)] : bindings;
  const own = ownModules(join(task.projectRoot, MODULES_FOLDER), taken);
  const moved = [...bindings, ...own.map(topName)];
  const files = [
    ...packages.flatMap((each) => each.files),
    ...(parent ? await relocate(own, parent, moved, await wheelPython(options, task)) : own),
  ];
  const folder = parent?.replaceAll('.', '/') ?? '';
  return buildWheel(options, task, {
    name: `${task.projectName}-torch`,
    files: files.map((file) => ({ ...file, path: posix.join(folder, file.path) })),
    // torch brings its own libraries, and has loaded C++'s.
    extensions: packages
      .flatMap(({ natives }) => natives)
      .map((each) => ({ ...each, needed: [], versions: each.versions.filter(isOfGlibc) })),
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
  for (const file of files) {
    const name = topName(file);
    if (!bindings.includes(name)) continue;
    throw failure(`${quote(name)} is also the name of a binding`, {
      file: shown(join(folder, file.path)),
      hint: 'rename it',
    });
  }
  return files;
}

function topName({ path }: OutputFile): string {
  return path.replace(/[./].*/, '');
}

function isOfGlibc(version: string): boolean {
  return /^GLIBC_\d/.test(version);
}

const pack = languageWork<Options>('torch', async (options, task) => {
  if (withOperators(boundModules(task)).length > 0)
    return packageWork('torch', build)(options, task);
  replaceFolder(task.packages, []);
  task.log(`${task.projectName} has no PyTorch operators, so there is nothing to package.`);
});

export default executor(pack);
