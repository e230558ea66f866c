import type { TargetConfiguration } from '@nx/devkit';
import { at, textAt } from '../../toolchain/system/json';
import type { KernelProject } from './projects';
import type { CreateNodesContext } from './nx-types';

export interface TargetIdentity {
  readonly name: string;
  readonly executor: string;
}

/**
 * Every value that the workspace gives an option of a target: first that of a plain run, which may
 * be undefined, then those of its configurations. Nx merges these in only after inference, which
 * needs them to choose the inputs.
 */
export function declaredValues(
  option: string,
  target: TargetIdentity,
  project: KernelProject,
  context: CreateNodesContext,
): unknown[] {
  const targets = declarationsOf(target, project, context);
  const plain = targets.map((each) => at(each, 'options', option)).find(isGiven);
  const configured = targets
    .flatMap((each): unknown[] => Object.values(at(each, 'configurations') ?? {}))
    .map((configuration) => at(configuration, option));
  return [...new Set([plain, ...configured.filter(isGiven)])];
}

/** A target's configurations with nothing in them, so that another can be run in the same ones. */
export function emptyConfigurations(
  target: TargetIdentity,
  project: KernelProject,
  context: CreateNodesContext,
): Pick<TargetConfiguration, 'configurations' | 'defaultConfiguration'> {
  const targets = declarationsOf(target, project, context);
  const names = targets.flatMap((each) => Object.keys(at(each, 'configurations') ?? {}));
  if (names.length === 0) return {};
  return {
    configurations: Object.fromEntries(names.map((name) => [name, {}])),
    defaultConfiguration: targets.map((each) => textAt(each, 'defaultConfiguration')).find(isGiven),
  };
}

/** The one that wins comes first. */
function declarationsOf(
  { name, executor }: TargetIdentity,
  project: KernelProject,
  { nxJsonConfiguration: { targetDefaults } }: CreateNodesContext,
): unknown[] {
  const defaults = at(targetDefaults, executor) ?? at(targetDefaults, name);
  return [...project.declared.map((each) => at(each, name)), defaults];
}

function isGiven(value: unknown): boolean {
  return value !== undefined;
}
