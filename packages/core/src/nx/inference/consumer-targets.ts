import type {
  CreateDependencies,
  NxJsonConfiguration,
  TargetConfiguration,
  TargetDependencyConfig,
} from '@nx/devkit';
import { isLinux } from '../../toolchain/system/linux';
import { consumptionOf, stageOf, type Consumption, type Stage } from '../layout';
import { registered } from '../registry';
import { coreOptions } from './core-targets';
import { IMPLICIT } from './implicit';
import { globOf, type Input } from './inputs';
import { at } from '../../toolchain/system/json';
import type { TargetName } from './nodes';
import { nxFeatures } from './older-nx';
import type { KernelProject } from './projects';
import type { CreateNodesContext } from './nx-types';

/** The `createDependencies` of a language plugin: an edge to each kernel project that is used. */
export function inferDependencies(language: string): CreateDependencies {
  return (_options, { projects }) => {
    // Another plugin may have renamed a project since we saw it.
    const names = new Map(Object.entries(projects).map(([name, { root }]) => [root, name]));
    return Object.entries(projects).flatMap(([source, project]) => {
      const uses = consumptionOf(project, language)?.uses ?? [];
      const targets = new Set(uses.flatMap(({ root }) => names.get(root) ?? []));
      return [...targets].map((target) => ({ source, target, type: IMPLICIT }));
    });
  };
}

/** The tasks of other projects that write what a consumer uses. */
export function neededTasks(
  { uses }: Consumption,
  own: { readonly language: string; readonly nameOf: (stage: Stage) => TargetName },
  context: CreateNodesContext,
): TargetDependencyConfig[] {
  const writers = (output: string): TargetName[] => {
    if (output === 'lib') return [coreOptions(context).emitMetadataTargetName];
    const { language, stage } = stageOf(output);
    // A binding does without its fast path, which only Linux can compile.
    const bound: Stage[] = isLinux() ? ['bind', 'native'] : ['bind'];
    const stages = stage === 'package' ? [stage] : bound;
    return stages.map((each) =>
      language === own.language
        ? own.nameOf(each)
        : foreignName(language, each, context.nxJsonConfiguration),
    );
  };
  const byName = nxFeatures(context.workspaceRoot)('keptNames');
  return uses.flatMap(({ project, root, output }) =>
    writers(output).flatMap((target) =>
      target === false ? [] : { projects: [byName ? project : `directory:${root}`], target },
    ),
  );
}

/** A CMake project may use `dist/cpp`. Nx passes over a target that does not exist. */
export function foreignName(
  language: string,
  stage: Stage,
  nxJson: NxJsonConfiguration,
): TargetName {
  const entry = registered(nxJson).find(({ plugin }) => plugin.endsWith(`-${language}/plugin`));
  const name = at(entry, 'options', `${stage}TargetName`) as TargetName | undefined;
  return name ?? `${stage}-${language}`;
}

/** What a manifest takes from elsewhere in the workspace decides its tests too. */
export function outsideInputs({ outside }: Consumption): Input[] {
  return outside.flatMap((path) => {
    const glob = globOf(path);
    return [glob, `${glob}/**/*`, `!${glob}/**/*.md`];
  });
}

/** Nx sees no script outside the workspaces, and would make what waits a target that does nothing. */
export function withScripts(
  targets: Readonly<Record<string, TargetConfiguration>>,
  project: KernelProject,
): Record<string, TargetConfiguration> {
  const scripts = project.scripts?.filter((name) => !ownTargets(project).includes(name)) ?? [];
  return Object.fromEntries(
    Object.entries(targets).map(([name, target]) => [
      name,
      scripts.includes(name)
        ? { executor: 'nx:run-script', options: { script: name }, ...target }
        : target,
    ]),
  );
}

/** The targets that a project defines for itself, as opposed to those that it only adjusts. */
export function ownTargets({ declared }: KernelProject): string[] {
  return declared
    .flatMap((targets) => Object.entries(targets ?? {}))
    .filter(([, target]) => at(target, 'executor') ?? at(target, 'command'))
    .map(([name]) => name);
}
