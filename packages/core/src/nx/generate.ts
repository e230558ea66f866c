import type { ProjectConfiguration, Tree } from '@nx/devkit';
import { EaError, failure, quote, type Diagnostic } from '../model/diagnostic';
import { suggest } from '../model/names';
import type { GeneratedFile } from '../print/language';
import { devkit } from './devkit';
import { modulesOf } from './layout';

export type Project = ProjectConfiguration & { readonly name: string };

/** Every project, including those that are only inferred and so are unknown to a Tree. */
export async function allProjects(): Promise<Project[]> {
  const { nodes } = await (await devkit()).createProjectGraphAsync();
  return Object.values(nodes).map(({ name, data }) => ({ ...data, name }));
}

/** The project of that name, or with no name the only one that has kernels. */
export async function chosenProject(name: string | undefined): Promise<Project> {
  const projects = await allProjects();
  const withKernels = projects.filter((each) => modulesOf(each).length > 0);
  const [project, other] = name ? projects.filter((each) => each.name === name) : withKernels;
  if (project && !other) return project;

  const names = withKernels.map((each) => each.name);
  throw failure(name ? `there is no project ${quote(name)}` : 'name a project with --project', {
    hint: suggest(name ?? '', names) ?? 'make one with `nx g @ea/core:library <folder>`',
  });
}

/** Adds files to the workspace, or none at all if any of them exists. */
export function createFiles(tree: Tree, files: readonly GeneratedFile[]): void {
  refuseExisting(
    tree,
    files.map(({ path }) => path),
  );
  for (const { path, text } of files) tree.write(path, text);
}

/** Throws, naming each of these files that exists. */
export function refuseExisting(tree: Tree, paths: readonly string[]): void {
  const message = 'this exists already, so nothing was generated';
  const refusals = paths
    .filter((path) => tree.exists(path))
    .map((file): Diagnostic => ({ severity: 'error', file, message }));
  if (refusals.length > 0) throw new EaError(refusals);
}
