// `build`, `test` and `lint`. Another plugin may own these names, so ours have no executor: Nx adds
// their `dependsOn` to that plugin's target, and where there is none it makes one that only waits.
import type { TargetConfiguration, TargetDependencyConfig } from '@nx/devkit';
import type { CoreOptions } from './core-targets';
import { declaredValues } from './declared';
import type { Input } from './inputs';
import type { TargetName, TargetSpec } from './nodes';
import type { CreateNodesContext } from './nx-types';
import { portableInputs } from './platform-targets';
import type { KernelProject } from './projects';

/** A target, and what it is to wait for. */
type Wait = readonly [TargetName | undefined, readonly (TargetName | TargetDependencyConfig)[]];

/** Makes each of these targets wait for more. `...` keeps what another plugin has put there. */
export function waiting(wanted: readonly Wait[]): Record<string, TargetConfiguration> {
  const targets: Record<string, TargetConfiguration> = {};
  for (const [name, given] of wanted) {
    const waits = structuredClone(given).filter((each) => each !== false);
    if (!name || waits.length === 0) continue;
    const all = [...(targets[name]?.dependsOn ?? ['...']), ...waits];
    targets[name] = {
      dependsOn: [...new Map(all.map((each) => [JSON.stringify(each), each])).values()],
    };
  }
  return targets;
}

/**
 * The inputs with which `nx affected` selects such a target whenever it would select one of its `parts`.
 * Any list takes the place of Nx's default, so that is in it too.
 */
export function inputsToFollow(parts: readonly TargetConfiguration[]): Input[] {
  const outside = parts
    .flatMap(({ inputs = [] }) => inputs)
    .filter((each) => typeof each === 'string' && each.startsWith('{workspaceRoot}'));
  return [
    '...',
    'default',
    '^default',
    { dependentTasksOutputFiles: '**/*', transitive: true },
    ...new Set(outside),
  ];
}

/** `lint`, and the target that does its work, if it is turned on. */
export function lintTargets(
  { lintTargetName: lint, compileTargetName: compile }: CoreOptions,
  project: KernelProject,
  context: CreateNodesContext,
): { targets: TargetSpec[]; waits: Wait[] } {
  if (!lint) return { targets: [], waits: [] };
  const name = `${lint}-kernels`;
  const model = { name: compile || '', executor: '@ea/core:compile' };
  const check: TargetSpec = {
    name,
    executor: 'check',
    isOfCore: true,
    description: "Check the project's kernels, and that no language's tests are left out.",
    inputs: (given) => [
      '{projectRoot}/{project,package}.json',
      ...portableInputs(given, declaredValues('compiler', model, project, context)),
      ...(project.modules.length > 0 || project.helpers
        ? [given.probe('dialect'), given.probe('cpu')]
        : []),
    ],
    exampleOptions: { strict: true },
  };
  return { targets: [check], waits: [[lint, [{ target: name, params: 'forward' }]]] };
}
