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
  const { targets, filtered } = declarationsOf(target, project, context);
  const plain = targets.map((each) => at(each, 'options', option)).find(isGiven);
  const possible = filtered.map((each) => at(each, 'options', option));
  const configured = [...targets, ...filtered]
    .flatMap((each): unknown[] => Object.values(at(each, 'configurations') ?? {}))
    .map((configuration) => at(configuration, option));
  return [...new Set([plain, ...[...possible, ...configured].filter(isGiven)])];
}

/** A target's configurations with nothing in them, so that another can be run in the same ones. */
export function emptyConfigurations(
  target: TargetIdentity,
  project: KernelProject,
  context: CreateNodesContext,
): Pick<TargetConfiguration, 'configurations' | 'defaultConfiguration'> {
  const { targets, filtered } = declarationsOf(target, project, context);
  const names = [...targets, ...filtered].flatMap((each) =>
    Object.keys(at(each, 'configurations') ?? {}),
  );
  if (names.length === 0) return {};
  return {
    configurations: Object.fromEntries(names.map((name) => [name, {}])),
    defaultConfiguration: targets.map((each) => textAt(each, 'defaultConfiguration')).find(isGiven),
  };
}

/** In `targets`, the one that wins comes first. Whether a default with a filter applies is not known. */
function declarationsOf(
  { name, executor }: TargetIdentity,
  project: KernelProject,
  { nxJsonConfiguration: { targetDefaults = {} } }: CreateNodesContext,
): { targets: unknown[]; filtered: unknown[] } {
  const globs = Object.keys(targetDefaults)
    .filter((key) => key !== name && matchesGlob(name, key))
    .sort((a, b) => b.length - a.length);
  const lists = [executor, name, ...globs].map((key) => [at(targetDefaults, key) ?? []].flat());
  const isSure = (entry: unknown): boolean => !at(entry, 'filter');
  const defaults = lists.find((list) => list.some(isSure))?.filter(isSure) ?? [];
  return {
    targets: [...project.declared.map((each) => at(each, name)), ...defaults.reverse()],
    filtered: lists.flat().filter((each) => !isSure(each)),
  };
}

/** Whether a target's name matches a pattern with `*` and braces. */
export function matchesGlob(name: string, glob: string): boolean {
  if (!/[*{]/.test(glob)) return name === glob;
  const pattern = glob
    .replace(/[^\w*{},-]/g, '\\$&')
    .replace(/\{([^{}]*)\}/g, (_, list: string) => `(${list.replaceAll(',', '|')})`)
    .replace(/[{}]/g, '\\$&')
    .replace(/\*+/g, '.*');
  return new RegExp(`^${pattern}$`).test(name);
}

function isGiven(value: unknown): boolean {
  return value !== undefined;
}
