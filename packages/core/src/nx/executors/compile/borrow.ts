import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { failure, quote } from '../../../model/diagnostic';
import { archiveFileName, libraryFileName } from '../../../model/platform';
import { readBytes, shown, writeFiles } from '../../../toolchain/system/files';
import { linuxProblem } from '../../../toolchain/system/linux';
import { runningPlatform } from '../../../toolchain/system/platform';
import { platformFolder, platformTarget } from '../../layout';
import type { Task } from '../../task';

/** Where nothing can be compiled, `compile` takes what the task of this machine's platform has restored. */
export function borrowLibraries({
  context,
  projectName,
  projectRoot,
  modules,
  libraries,
  log,
}: Task): void {
  const platform = runningPlatform();
  const targets = context.projectsConfigurations.projects[projectName]?.targets ?? {};
  if (!platform || !targets[platformTarget(platform.name)]) {
    const { message, hint, see } = linuxProblem('compiling a kernel');
    const way =
      platform &&
      `add ${quote(platform.name)} to the \`platforms\` of a \`package-\` target, and let Linux fill a remote cache`;
    throw failure(message, { hint: way ?? hint, see });
  }
  const folder = join(projectRoot, platformFolder(platform.name));
  const files = modules.flatMap(({ name }) => {
    const library = libraryFileName(name, platform);
    const archives = [archiveFileName(library)].filter((each) => existsSync(join(folder, each)));
    return [library, ...archives].map((path) => ({
      path,
      content: readBytes(join(folder, path)),
      executable: path === library,
    }));
  });
  writeFiles(libraries, files);
  log(`Took the libraries for ${platform.name} into ${shown(libraries)}`);
}
