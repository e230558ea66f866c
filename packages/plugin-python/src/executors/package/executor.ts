import { existsSync } from 'node:fs';
import { join } from 'node:path';
import {
  executor,
  modulesOf,
  shippingWork,
  type LanguageTask,
  type PlatformsOption,
} from '@ea/core/nx';
import type { OutputFile, PackageJob } from '@ea/core/toolchain';
import { collisions } from '../../collisions';
import { extensionFileName } from '../../generate/native/layout';
import {
  buildWheels,
  compiledWith,
  extensionAt,
  type Extensions,
  type Options,
} from '../../package';
import { buildsNative } from '../../pytest';
import type { WheelOptions } from '../../wheel';

export type { WheelOptions };

function build(
  options: Options & PlatformsOption,
  job: PackageJob,
  task: LanguageTask,
): Promise<OutputFile[]> {
  warnOfCollisions(task);
  return buildWheels(options, job, extensionsOf(job, task));
}

/** As the target `native-python` has them, or would. Without that target, a wheel has none. */
function extensionsOf(job: PackageJob, task: LanguageTask): Extensions {
  const targets = task.context.projectsConfigurations.projects[task.projectName]?.targets ?? {};
  const native = Object.values(targets).find(
    (each) => each.executor === '@ea/plugin-python:native',
  );
  const python = (native?.options as { python?: string } | undefined)?.python;
  return async (shipment, bindings) => {
    const { platform, place, modules } = shipment;
    if (!native || (place === '.' && !buildsNative(task))) return [];
    const built = modules
      .map(({ name }) => [name, extensionFileName(name, platform.name)] as const)
      .filter(([, path]) => place === '.' && existsSync(join(task.native, path)))
      .map(([name, path]) => extensionAt(task.native, path, name));
    const fits =
      built.length === modules.length && built.every((each) => each.platform === platform.name);
    return fits ? built : compiledWith(python, job)(shipment, bindings);
  };
}

function warnOfCollisions({ context, projectName, workspaceRoot, log }: LanguageTask): void {
  const projects = Object.entries(context.projectsConfigurations.projects)
    .map(([name, project]) => ({ ...project, name }))
    .filter((project) => modulesOf(project).length > 0);
  const own = projects.find(({ name }) => name === projectName);
  const outcome = 'their wheels would overwrite each other';
  if (own) for (const warning of collisions(workspaceRoot, own, projects, outcome)) log(warning);
}

export default executor(shippingWork('python', build));
