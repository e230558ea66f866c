// Makes a kernel project one that `nx release` can version and publish.
import { join } from 'node:path';
import type { NxJsonConfiguration } from '@nx/devkit';
import { at, readJson } from '../../toolchain/system/json';
import { PUBLISH_EXECUTOR, PUBLISH_TARGET } from '../layout';
import type { ProjectSpec } from './nodes';
import type { CreateNodesContext } from './nx-types';
import type { KernelProject } from './projects';

/** A `package.json` with one of these is an npm package's, and does not merely describe the kernels. */
const OF_NPM_PACKAGES = ['main', 'module', 'exports', 'bin', 'files', 'publishConfig'];

/** Nothing, for a project that the workspace releases in a way of its own. */
export function releaseOf(
  project: KernelProject,
  { workspaceRoot, nxJsonConfiguration: nxJson }: CreateNodesContext,
): Pick<ProjectSpec, 'additions' | 'release'> {
  const manifest = readJson(join(workspaceRoot, project.root, 'package.json'));
  if (!manifest && !nxJson.release) return {};
  if (OF_NPM_PACKAGES.some((key) => at(manifest, key))) return {};
  if (hasOwnVersionActions(project, nxJson)) return {};

  const isPublished = !at(manifest, 'private') && !hasOwnPublishing(project, nxJson);
  const metadata = { description: "Build and upload the project's packages, for `nx release`." };
  const additions: ProjectSpec['additions'] = isPublished
    ? { [PUBLISH_TARGET]: { executor: PUBLISH_EXECUTOR, metadata } }
    : {};
  const versionedBy = (versionActions: string): ProjectSpec['release'] => ({
    version: { versionActions },
  });
  if (!manifest || !hasNxJs(workspaceRoot)) {
    return { additions, release: versionedBy('@ea/core/version-actions') };
  }
  return isPublished ? { additions, release: versionedBy('@ea/core/version-actions/npm') } : {};
}

/** Nx matches a group's patterns only later, so any that might match is taken to. */
function hasOwnVersionActions(
  { name, root }: KernelProject,
  { release }: NxJsonConfiguration,
): boolean {
  const mightMatch = (pattern: string): boolean => {
    const start = pattern.replace(/[*?[{(!].*|.*:.*/, '');
    return name.includes(start) || root.includes(start);
  };
  const groups = Object.values(release?.groups ?? {}).filter(({ projects }) =>
    [projects].flat().some(mightMatch),
  );
  return [release, ...groups].some((each) => at(each, 'version', 'versionActions'));
}

function hasOwnPublishing(
  project: KernelProject,
  { targetDefaults }: NxJsonConfiguration,
): boolean {
  const own = project.declared.flatMap((targets) => at(targets, PUBLISH_TARGET) ?? []);
  const defaults = own.length > 0 ? [at(targetDefaults, PUBLISH_TARGET)] : [];
  const [runner] = [...own, ...defaults].flatMap(
    (each) =>
      at(each, 'executor') ?? at(each, 'command') ?? at(each, 'options', 'packageRoot') ?? [],
  );
  return runner !== undefined && runner !== PUBLISH_EXECUTOR;
}

function hasNxJs(workspaceRoot: string): boolean {
  try {
    return Boolean(require.resolve('@nx/js/package.json', { paths: [workspaceRoot] }));
  } catch {
    return false;
  }
}
