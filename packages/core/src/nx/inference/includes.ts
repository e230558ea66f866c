// What `@include` adds to a project: inputs, and edges to the projects that own the files.
import { join, relative, sep } from 'node:path';
import type { CreateDependenciesContext, RawProjectGraphDependency } from '@nx/devkit';
import { includedBy, realOf } from '../../toolchain/includes';
import { isWithin, kernelsOf } from '../layout';
import { IMPLICIT } from './implicit';

/** What some sources include, at any depth. Paths are from the workspace root. */
export interface Includes {
  /** Those in the workspace. A missing file is among them, so that deleting it affects the project. */
  readonly paths: readonly string[];
  /** Those whose edits Nx would not see: it ignores them, or a link leads to them. */
  readonly unseen: readonly string[];
}

/** `seen` has the files that Nx knows of. */
export function includesOfSources(
  sources: readonly string[],
  seen: ReadonlySet<string>,
  workspaceRoot: string,
): Includes | undefined {
  const included = [...new Set(sources.flatMap((each) => includedBy(join(workspaceRoot, each))))];
  if (included.length === 0) return undefined;
  const root = realOf(workspaceRoot);
  const inside = (path: string): string => relative(root, path).replaceAll(sep, '/');
  const paths = new Set(included.flatMap((each) => [each, realOf(each)]).map(inside));
  const unseen = included.filter((each) => !seen.has(inside(each)) || realOf(each) !== each);
  return {
    paths: [...paths].filter((each) => !each.startsWith('../')).sort(),
    unseen: unseen.map(inside).sort(),
  };
}

/** An edge from each project to those whose files it includes. */
export function includeEdges({ projects }: CreateDependenciesContext): RawProjectGraphDependency[] {
  const all = Object.entries(projects);
  // A file belongs to the innermost project around it.
  const depth = (root: string): number => (root === '.' ? 0 : root.length);
  const owners = all.toSorted(([, a], [, b]) => depth(b.root) - depth(a.root));
  return all.flatMap(([source, project]) => {
    const targets = (kernelsOf(project)?.includes ?? []).flatMap(
      (path) => owners.find(([, { root }]) => isWithin(path, root))?.[0] ?? [],
    );
    return [...new Set(targets)]
      .filter((target) => target !== source)
      .map((target) => ({ source, target, type: IMPLICIT }));
  });
}
