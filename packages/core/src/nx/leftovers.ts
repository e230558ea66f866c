// A project whose last kernel is deleted has no targets left to tidy up, so core keeps a record.
import { existsSync, lstatSync, readdirSync, rmdirSync, rmSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import type { ProjectConfiguration } from '@nx/devkit';
import { writeFiles } from '../toolchain/system/files';
import { digest, digestOfFile } from '../toolchain/system/digest';
import { readJson } from '../toolchain/system/json';
import { BUILD_FOLDER, dataFolder, modulesOf } from './layout';

/** What one target last left in a project. Paths are from the workspace root. */
interface Written {
  readonly root: string;
  readonly sources: readonly string[];
  /** The digest of each file. Nx's cache may put the same bytes there again later. */
  readonly files: Readonly<Record<string, string | undefined>>;
  /** By when it had finished, for the build folder, which is large and is never restored. */
  readonly time: number;
}

/** Notes the outputs of a target that has just run, if it is ours. */
export function recordOutputs(
  workspaceRoot: string,
  project: ProjectConfiguration,
  target: string,
): void {
  const { root, targets } = project;
  const { outputs = [], metadata } = targets?.[target] ?? {};
  if (!metadata?.technologies?.includes('ea')) return;
  const paths = outputs
    .map((path) => posix.normalize(path.replace('{projectRoot}', root)))
    .filter((path) => path.startsWith(posix.join(root, 'dist/')))
    .flatMap((path) => filesAt(workspaceRoot, path));
  const written: Written = {
    root,
    sources: modulesOf(project).map(({ path }) => posix.join(root, path)),
    files: Object.fromEntries(paths.map((path) => [path, digestOfFile(join(workspaceRoot, path))])),
    time: Date.now() + 1,
  };
  // A file for each target, since they run side by side.
  const path = join(digest(root), `${digest(target)}.json`);
  writeFiles(recordsOf(workspaceRoot), [{ path, content: JSON.stringify(written) }]);
}

/** Removes the outputs of projects whose kernels are all gone, but no file changed since. */
export function removeLeftovers(
  workspaceRoot: string,
  projects: readonly ProjectConfiguration[],
): void {
  const records = recordsOf(workspaceRoot);
  if (!existsSync(records)) return;
  const alive = new Set(
    projects.filter((each) => modulesOf(each).length > 0).map(({ root }) => digest(root)),
  );
  for (const name of readdirSync(records).filter((each) => !alive.has(each))) {
    const folder = join(records, name);
    const all = readdirSync(folder).flatMap(
      (file) => (readJson(join(folder, file)) as Written | undefined) ?? [],
    );
    const sources = all.flatMap((each) => each.sources);
    // The project may only be hidden from Nx.
    if (sources.some((path) => existsSync(join(workspaceRoot, path)))) continue;
    for (const written of all) remove(workspaceRoot, written);
    rmSync(folder, { recursive: true });
  }
}

function remove(workspaceRoot: string, { root, files, time }: Written): void {
  const unchanged = Object.keys(files)
    .filter((path) => files[path] && digestOfFile(join(workspaceRoot, path)) === files[path])
    .map((path) => join(workspaceRoot, path));
  const project = join(workspaceRoot, root);
  removeOlder(join(project, BUILD_FOLDER), time);
  for (const path of unchanged) {
    rmSync(path);
    for (let each = dirname(path); each !== project; each = dirname(each)) removeIfEmpty(each);
  }
  removeIfEmpty(join(project, 'dist'));
}

function filesAt(workspaceRoot: string, path: string): string[] {
  const status = lstatSync(join(workspaceRoot, path), { throwIfNoEntry: false });
  if (!status?.isDirectory()) return status?.isFile() ? [path] : [];
  return readdirSync(join(workspaceRoot, path)).flatMap((name) =>
    filesAt(workspaceRoot, posix.join(path, name)),
  );
}

function removeOlder(path: string, time: number): void {
  const status = lstatSync(path, { throwIfNoEntry: false });
  if (status?.isDirectory()) {
    for (const name of readdirSync(path)) removeOlder(join(path, name), time);
    removeIfEmpty(path);
  } else if (status && status.ctimeMs <= time) {
    // Unlike the time of modification, this one is also set when a file is moved or copied here.
    rmSync(path);
  }
}

function removeIfEmpty(folder: string): void {
  const status = lstatSync(folder, { throwIfNoEntry: false });
  if (status?.isDirectory() && readdirSync(folder).length === 0) rmdirSync(folder);
}

function recordsOf(workspaceRoot: string): string {
  return join(dataFolder(workspaceRoot), 'ea-outputs');
}
