// Packaging refuses a library for the `native` CPU. Where the run's tasks already show that it
// will, the first of them says so, and nothing is compiled and bound in vain.
import type { ExecutorContext, Task as NxTask } from '@nx/devkit';
import { isNative } from '../model/cpus';
import { failure, quote } from '../model/diagnostic';
import { hostArchitecture } from '../toolchain/system/host';
import { findPlatform, isHost } from '../toolchain/system/platform';
import { at } from '../toolchain/system/json';
import { modulesOf } from './layout';
import { portableCpuHint } from '../toolchain/portable';

/** Not PyTorch's, which packages nothing for a project that has no operator. */
const ALWAYS_PACKAGES = /^@ea\/plugin-(python|rust|cmake):package$/;

/** Throws if a task that waits for this target of the project is sure to refuse its libraries. */
export function refuseNativePackages(
  { project: name, target }: { readonly project: string; readonly target: string },
  { taskGraph, projectsConfigurations: { projects } }: ExecutorContext,
): void {
  const project = projects[name];
  // This failure is no result of the task's own inputs, so it must never be cached.
  if (!taskGraph || !project || process.env.NX_CACHE_FAILURES === 'true') return;
  if (!modulesOf(project).some(({ kind }) => kind === 'source')) return;

  const targetOf = (task: NxTask): unknown => project.targets?.[task.target.target];
  const optionOf = (task: NxTask, option: string): unknown =>
    at(task.overrides, option) ??
    at(task.overrides, option.replace(/[A-Z]/g, '-$&').toLowerCase()) ??
    at(targetOf(task), 'configurations', task.target.configuration ?? '', option) ??
    at(targetOf(task), 'options', option);
  const own = Object.values(taskGraph.tasks).filter((task) => task.target.project === name);
  const before = (task: NxTask): NxTask[] => {
    // Before Nx 24, a dependency is its id alone.
    const ids = (taskGraph.dependencies[task.id] ?? []).map((each) => at(each, 'id') ?? each);
    return own.filter(({ id }) => ids.includes(id)).flatMap((each) => [each, ...before(each)]);
  };
  const compilesNative = (task: NxTask): boolean =>
    at(targetOf(task), 'executor') === '@ea/core:compile' &&
    optionOf(task, 'platform') === undefined &&
    isHost(findPlatform(optionOf(task, 'targetTriple') as string | undefined)) &&
    isNative([optionOf(task, 'cpu') ?? []].flat().map(String));

  const refusing = own
    .filter((task) => ALWAYS_PACKAGES.test(String(at(targetOf(task), 'executor'))))
    .filter((task) => [undefined, false, 'false'].includes(optionOf(task, 'allowNative') as never))
    .filter((task) => optionOf(task, 'platforms') === undefined)
    .find((task) => {
      const earlier = before(task);
      return earlier.some((each) => each.target.target === target) && earlier.some(compilesNative);
    });
  if (!refusing) return;
  throw failure(
    `${quote(name)} compiles for the \`native\` CPU, so what ${quote(refusing.target.target)} makes may not run on another machine`,
    { hint: portableCpuHint(hostArchitecture()), see: 'packaging.md#choose-a-cpu-first' },
  );
}
