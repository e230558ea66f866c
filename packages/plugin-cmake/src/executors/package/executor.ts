import { join } from 'node:path';
import { executor, packageWork, type PackageOptions, type PackageTask } from '@ea/core/nx';
import { readFolder, runChecked, type OutputFile } from '@ea/core/toolchain';
import { CMAKE_HINT } from '../../versions';

/** Just what `cmake --install` makes of the bindings. */
async function buildTree(_options: PackageOptions, task: PackageTask): Promise<OutputFile[]> {
  const [build, prefix] = [join(task.scratch, 'build'), join(task.scratch, 'prefix')];
  // These would move the tree, or fill it with links to the workspace.
  const env = { DESTDIR: undefined, CMAKE_INSTALL_MODE: undefined };
  const options = { env, timeLimit: 600, hint: CMAKE_HINT };
  const versions = task.modules.map(({ name }) => `-Dea_${name}_VERSION=${task.about.version}`);
  const configure = ['-S', task.bindings, '-B', build, ...versions];
  await runChecked('configure the bindings', 'cmake', configure, options);
  const install = ['--install', build, '--prefix', prefix];
  await runChecked('install the bindings', 'cmake', install, options);
  return readFolder(prefix);
}

export default executor(packageWork('cmake', buildTree));
