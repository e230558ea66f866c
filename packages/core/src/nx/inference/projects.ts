import { lstatSync } from 'node:fs';
import { join, posix } from 'node:path';
import { lastPart, moduleName } from '../../model/names';
import { libraryFileName } from '../../model/platform';
import type { Consumption, KernelModule } from '../layout';
import { at, readJson, textAt } from '../../toolchain/system/json';
import { isHelper } from '../../toolchain/includes';
import { includesOfSources, type Includes } from './includes';

/** Manifests are matched too, since a folder of kernels joins the project that encloses it. */
export function globFor(...others: string[]): string {
  const names = new Set(['*.ea', '*.ea.json', 'project.json', 'package.json', ...others]);
  return `**/{${[...names].join(',')}}`;
}

export interface KernelProject {
  readonly root: string;
  readonly name: string;
  /** The file to which Nx attributes the project. */
  readonly file: string;
  readonly modules: readonly KernelModule[];
  /** @internal Its sources that have no export, and so are no modules. */
  readonly helpers?: readonly string[];
  /** @internal */
  readonly includes?: Includes;
  /** Those of the modules' files that are symbolic links, from the workspace root. */
  readonly links: readonly string[];
  /** The `targets` that the project's own manifests declare, the weightiest first. */
  readonly declared: readonly unknown[];
  /** @internal Its `project.json`, or else the `nx` of its `package.json`. */
  readonly manifest?: unknown;
  /** Set if it uses the bindings of the plugin at hand. It need not have modules then. */
  readonly consumes?: Consumption;
  /** @internal Of an npm consumer: the scripts that are targets. */
  readonly scripts?: readonly string[];
  /** @internal Whether an npm consumer uses its bindings. */
  readonly isUsedByNpm?: boolean;
}

interface Manifests {
  readonly project?: unknown;
  readonly package?: unknown;
}

export function findProjects(matched: readonly string[], workspaceRoot: string): KernelProject[] {
  const files = sourceFiles(matched);
  const kernels = files.filter((file) => /\.ea(\.json)?$/.test(file));
  if (kernels.length === 0) return [];

  const manifests = readManifests(files, workspaceRoot);
  const folders = new Set(kernels.map((file) => posix.dirname(file)));
  const groups = new Map<string, [string, ...string[]]>();
  for (const file of kernels) {
    const root = rootOf(posix.dirname(file), manifests, folders);
    const group = groups.get(root);
    if (group) group.push(file);
    else groups.set(root, [file]);
  }

  const names = nameProjects([...groups.keys()], manifests);
  const seen = new Set(kernels);
  return Array.from(groups, ([root, group]) => {
    const paths = group.map((file) => (root === '.' ? file : file.slice(root.length + 1)));
    const folder = join(workspaceRoot, root);
    const helpers = paths.filter((path) => path.endsWith('.ea') && isHelper(join(folder, path)));
    const modules = modulesIn(paths, folder).filter(({ path }) => !helpers.includes(path));
    const sources = group.filter((file) => file.endsWith('.ea'));
    return {
      root,
      name: names.get(root) ?? root,
      file: group[0],
      modules,
      ...(helpers.length > 0 && { helpers }),
      includes: includesOfSources(sources, seen, workspaceRoot),
      links: modules
        .flatMap((each) => (each.kind === 'source' ? each.path : [each.path, each.library]))
        .map((path) => posix.join(root, path))
        .filter((path) => isLink(join(workspaceRoot, path))),
      ...declaredIn(manifests.get(root)),
    };
  });
}

export function sourceFiles(matched: readonly string[]): string[] {
  return matched.filter((file) => !/(^|\/)(dist|node_modules)\//.test(file)).sort();
}

/** @internal */
export function declaredIn(
  own: Manifests | undefined,
): Pick<KernelProject, 'declared' | 'manifest'> {
  const manifests = [own?.project, at(own?.package, 'nx')];
  return {
    declared: manifests.map((each) => at(each, 'targets')),
    manifest: manifests.find(Boolean),
  };
}

export function readManifests(
  files: readonly string[],
  workspaceRoot: string,
): Map<string, Manifests> {
  const manifests = new Map<string, Manifests>();
  for (const file of files) {
    const [, kind] = /(?:^|\/)(project|package)\.json$/.exec(file) ?? [];
    if (!kind) continue;
    const json = readJson(join(workspaceRoot, file)) ?? {};
    // As in Nx, the workspace's own package.json is a project only if it says so.
    if (file === 'package.json' && !at(json, 'nx')) continue;
    const root = posix.dirname(file);
    manifests.set(root, { ...manifests.get(root), [kind]: json });
  }
  return manifests;
}

/** The nearest folder with a manifest, or else the outermost with kernels, short of the root. */
export function rootOf(
  folder: string,
  manifests: ReadonlyMap<string, Manifests>,
  folders: ReadonlySet<string>,
): string {
  let outermost = folder;
  for (let each = folder; ; each = posix.dirname(each)) {
    if (manifests.has(each)) return each;
    if (each === '.') return outermost;
    if (folders.has(each)) outermost = each;
  }
}

/** A project with no name of its own takes its folder's, or its whole path if that is shared. */
function nameProjects(
  roots: readonly string[],
  manifests: ReadonlyMap<string, Manifests>,
): Map<string, string> {
  const names = declaredNames(manifests);
  const taken = new Set(names.values());
  const unnamed = roots.filter((root) => !names.has(root));
  const uses = new Map<string, number>();
  for (const root of unnamed) {
    const short = tidy(posix.basename(root));
    uses.set(short, (uses.get(short) ?? 0) + 1);
  }
  for (const root of unnamed) {
    const short = tidy(posix.basename(root));
    names.set(root, nameFromPath(uses.get(short) === 1 && !taken.has(short) ? short : root, taken));
  }
  return names;
}

export function declaredNames(manifests: ReadonlyMap<string, Manifests>): Map<string, string> {
  const names = new Map<string, string>();
  for (const [root, own] of manifests) {
    const declared = textAt(own.project, 'name') ?? textAt(own.package, 'nx', 'name');
    const folder = own.project && root !== '.' ? posix.basename(root) : undefined;
    const name = declared ?? textAt(own.package, 'name') ?? folder;
    if (name) names.set(root, name);
  }
  return names;
}

/** A name that is not yet taken, and now is. */
export function nameFromPath(path: string, taken: Set<string>): string {
  let name = tidy(path);
  while (taken.has(name)) name += '-ea';
  taken.add(name);
  return name;
}

function tidy(path: string): string {
  return path === '.' ? 'root' : path.replace(/[/:,\s]+/g, '-');
}

function modulesIn(paths: readonly string[], folder: string): KernelModule[] {
  const sources = new Set(paths.filter((path) => path.endsWith('.ea')).map(moduleName));
  return paths.flatMap((path): KernelModule[] => {
    const name = moduleName(path);
    if (path.endsWith('.ea')) return [{ kind: 'source', name, path }];
    // `ea k.ea --lib`, run by hand, leaves such a file, which the source supersedes.
    if (sources.has(name)) return [];
    const file = textAt(readJson(join(folder, path)), 'library') ?? libraryFileName(name);
    const library = posix.join(posix.dirname(path), lastPart(file));
    return [{ kind: 'prebuilt', name, path, library }];
  });
}

function isLink(path: string): boolean {
  try {
    return lstatSync(path).isSymbolicLink();
  } catch {
    // A prebuilt library may be missing, or have an impossible name: `compile` says which.
    return false;
  }
}
