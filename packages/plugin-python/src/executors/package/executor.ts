import { join } from 'node:path';
import { executor, modulesOf, packageWork, type PackageTask } from '@ea/core/nx';
import { readBinary, type OutputFile } from '@ea/core/toolchain';
import { collisions } from '../../collisions';
import { extensionFileName } from '../../generate/native/layout';
import { buildsNative } from '../../pytest';
import { OLDEST_NUMPY } from '../../versions';
import { buildWheel, type WheelOptions } from '../../wheel';
import { installedFiles, type Extension } from './contents';
import { whyNotPortable } from './platform';

export type { WheelOptions };

interface Options extends WheelOptions {
  readonly dependencies?: readonly string[];
}

function build(options: Options, task: PackageTask): Promise<OutputFile[]> {
  const extensions = extensionsOf(task);
  const problem = options.platformTag ? undefined : whyNotPortable(task.binaries, extensions);
  if (problem) task.log({ severity: 'warning', ...problem });
  warnOfCollisions(task);
  return buildWheel(options, task, {
    name: task.projectName,
    files: installedFiles(task, extensions),
    extensions,
    // A Python that cannot load the extensions, as a free-threaded one cannot, uses ctypes.
    interpreters: 'py3-none',
    dependencies: [`numpy>=${OLDEST_NUMPY}`, ...(options.dependencies ?? [])],
  });
}

function extensionsOf(task: PackageTask): Extension[] {
  // Without the target, whatever is in its folder is left from some earlier run.
  if (!buildsNative(task)) return [];
  const extensions = task.binaries.map(({ module }) => {
    const path = extensionFileName(module);
    return { ...readBinary(join(task.native, path)), module, path, executable: true };
  });
  const [here, there] = [extensions, task.binaries].map(([first]) => first?.architecture ?? '');
  if (here === there) return extensions;
  task.log(
    `The libraries are for ${there ?? ''} and the native modules for ${here ?? ''}, so this wheel calls through ctypes. For the native back end, package on ${there ?? ''}.`,
  );
  return [];
}

function warnOfCollisions({ context, projectName, workspaceRoot, log }: PackageTask): void {
  const projects = Object.entries(context.projectsConfigurations.projects)
    .map(([name, project]) => ({ ...project, name }))
    .filter((project) => modulesOf(project).length > 0);
  const own = projects.find(({ name }) => name === projectName);
  const outcome = 'their wheels would overwrite each other';
  if (own) for (const warning of collisions(workspaceRoot, own, projects, outcome)) log(warning);
}

export default executor(packageWork('python', build));
