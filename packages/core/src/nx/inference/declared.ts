import { at } from './json';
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
  { name, executor }: TargetIdentity,
  project: KernelProject,
  { nxJsonConfiguration: { targetDefaults } }: CreateNodesContext,
): unknown[] {
  const defaults = at(targetDefaults, executor) ?? at(targetDefaults, name);
  const targets = [...project.declared.map((each) => at(each, name)), defaults];
  const plain = targets.map((each) => at(each, 'options', option)).find(isGiven);
  const configured = targets
    .flatMap((each): unknown[] => Object.values(at(each, 'configurations') ?? {}))
    .map((configuration) => at(configuration, option));
  return [...new Set([plain, ...configured.filter(isGiven)])];
}

function isGiven(value: unknown): boolean {
  return value !== undefined;
}
