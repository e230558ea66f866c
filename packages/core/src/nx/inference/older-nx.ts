// What an older Nx lacks, made up for. It would go wrong on each with no word.
import { createRequire } from 'node:module';
import type { TargetConfiguration } from '@nx/devkit';
import type { Input } from './inputs';
import type { InputContext } from './nodes';
import type { CreateNodesResults } from './nx-types';

const FEATURES = {
  spread: [23, 0],
  includeIgnored: [23, 3],
  /** Else a `project.json` with no name erases ours, where plugins are not isolated. */
  keptNames: [24, 0],
  /** Else `nx affected` selects whole projects. */
  selectsTasks: [24, 0],
} as const;

/** Says whether the workspace's Nx has a feature. One that is not found is taken for the newest. */
export function nxFeatures(workspaceRoot: string): (feature: keyof typeof FEATURES) => boolean {
  const [major = Infinity, minor = 0] = nxVersion(workspaceRoot)?.split('.').map(Number) ?? [];
  return (feature) => (major - FEATURES[feature][0] || minor - FEATURES[feature][1]) >= 0;
}

function nxVersion(workspaceRoot: string): string | undefined {
  try {
    const path = require.resolve('nx/package.json', { paths: [workspaceRoot, __dirname] });
    // Node keeps what it has read, and this is asked for each consumer.
    return (createRequire(path)(path) as { version: string }).version;
  } catch {
    return undefined;
  }
}

/** Hashes by a probe the files that `includeIgnored` would have added to those that Nx sees. */
export function probingIgnored(
  inputs: readonly Input[],
  { project, probe }: Pick<InputContext, 'project' | 'probe'>,
): Input[] {
  const ignored = inputs.filter(includesIgnored);
  if (ignored.length === 0) return [...inputs];
  // The plain globs stay, since `nx affected` goes by them.
  const plain = inputs.map((each) => (includesIgnored(each) ? each.fileset : each));
  const patterns = ignored.map(({ fileset }) => fileset.replace('{projectRoot}/', ''));
  return [...plain, probe('matching', project.root, ...patterns)];
}

function includesIgnored(input: Input): input is Input & { fileset: string } {
  return typeof input === 'object' && 'includeIgnored' in input && input.includeIgnored === true;
}

/** Replaces each `...` in a `dependsOn` with what an earlier result gave the same target. */
export function spreading(results: CreateNodesResults): CreateNodesResults {
  const earlier = new Map<string, TargetConfiguration['dependsOn']>();
  for (const [, { projects = {} }] of results) {
    for (const [root, { targets = {} }] of Object.entries(projects)) {
      for (const [name, target] of Object.entries(targets)) {
        if (!target.dependsOn) continue;
        const key = `${root}\0${name}`;
        const before = earlier.get(key) ?? [];
        target.dependsOn = target.dependsOn.flatMap((each) => (each === '...' ? before : each));
        earlier.set(key, target.dependsOn);
      }
    }
  }
  return results;
}
