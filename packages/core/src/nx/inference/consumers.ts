import { posix } from 'node:path';
import { at } from '../../toolchain/system/json';
import { isWithin, type Consumption } from '../layout';
import { followManifests, type ConsumerSpec, type Reach } from './manifests';
import {
  declaredNames,
  declaredIn,
  nameFromPath,
  readManifests,
  rootOf,
  sourceFiles,
  type KernelProject,
} from './projects';

/** The kernel projects, and every project with a manifest that leads to one of them. */
export function withConsumers(
  kernels: readonly KernelProject[],
  matched: readonly string[],
  languages: readonly [own: string, ...others: string[]],
  spec: ConsumerSpec,
  workspaceRoot: string,
): readonly KernelProject[] {
  const files = sourceFiles(matched);
  const folders = files
    .filter((file) => posix.basename(file) === spec.manifest)
    .map((file) => posix.dirname(file));
  const bound = kernels.filter(({ modules }) => modules.length > 0);
  const reaches = [...followManifests(folders, spec, languages, bound, workspaceRoot)].filter(
    ([, { uses, missing, unknown }]) => uses.length + missing.length + unknown.length > 0,
  );
  if (reaches.length === 0) return kernels;

  const projects = new Map(kernels.map((project) => [project.root, project]));
  const manifests = readManifests(files, workspaceRoot);
  const names = declaredNames(manifests);
  const taken = new Set([...names.values(), ...kernels.map(({ name }) => name)]);
  // Loose kernels at the top of the workspace do not claim the folders below them.
  for (const { root } of kernels) {
    if (root !== '.' && !manifests.has(root)) manifests.set(root, {});
  }

  const consuming = new Set(reaches.map(([folder]) => folder));
  const groups = new Map<string, Map<string, Reach>>();
  for (const [folder, reach] of reaches) {
    const root = rootOf(folder, manifests, consuming);
    groups.set(root, (groups.get(root) ?? new Map<string, Reach>()).set(folder, reach));
  }

  for (const [root, group] of groups) {
    const consumes = consumption(root, group);
    const project = projects.get(root) ?? {
      root,
      // Each plugin sees only its own manifests, so a folder's name alone could clash unseen.
      name: names.get(root) ?? nameFromPath(root, taken),
      file: posix.join(consumes.folders[0] ?? root, spec.manifest),
      modules: [],
      links: [],
      ...declaredIn(manifests.get(root)),
    };
    // The scripts at the top of a workspace commonly run Nx itself.
    const scripts = spec.isNpm && root !== '.' ? scriptsOf(manifests.get(root)?.package) : [];
    projects.set(root, { ...project, consumes, ...(scripts.length > 0 && { scripts }) });
  }
  const used = new Set(reaches.flatMap(([, { uses }]) => uses.map(({ root }) => root)));
  return Array.from(projects.values(), (each) =>
    spec.isNpm && used.has(each.root) ? { ...each, isUsedByNpm: true } : each,
  );
}

function scriptsOf(manifest: unknown): string[] {
  const included = at(manifest, 'nx', 'includedScripts');
  const names = Object.keys(at(manifest, 'scripts') ?? {});
  return Array.isArray(included) ? names.filter((name) => included.includes(name)) : names;
}

function consumption(root: string, group: ReadonlyMap<string, Reach>): Consumption {
  const [folders, reaches] = [[...group.keys()], [...group.values()]];
  const uses = reaches.flatMap((each) => each.uses).filter((use) => use.root !== root);
  const paths = new Set(reaches.flatMap((each) => each.paths));
  return {
    folders: folders.filter(
      (folder) => !folders.some((other) => other !== folder && isWithin(folder, other)),
    ),
    uses: [...new Map(uses.map((use) => [`${use.root}/${use.output}`, use])).values()],
    // A project at the top does not own the files of the projects below it.
    outside: [...paths].filter((path) => (root === '.' ? path !== root : !isWithin(path, root))),
    ambiguous: [...new Set(reaches.flatMap((each) => each.ambiguous))],
    missing: [...new Set(reaches.flatMap((each) => each.missing))],
    unknown: [...new Set(reaches.flatMap((each) => each.unknown))],
  };
}
