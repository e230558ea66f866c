// Nx shows a plugin no file that git ignores, so such a kernel would be left out with no word.
import { readdirSync, readFileSync, type Dirent } from 'node:fs';
import { join, posix } from 'node:path';
import { quote, type Diagnostic } from '../model/diagnostic';
import { isHelper } from '../toolchain/includes';
import { shown } from '../toolchain/system/files';
import type { Task } from './task';

/** Folders with one of these belong to Cargo, Python or CMake, and their kernels are copies. */
const BUILD_MARKS = ['CACHEDIR.TAG', 'pyvenv.cfg', 'CMakeCache.txt'];

const NX_IGNORE = '.nxignore';

/** A warning for each kernel in the project's folder that git ignores, unless `.nxignore` does too. */
export async function ignoredKernels(task: Task): Promise<Diagnostic[]> {
  const { workspaceRoot, projectName, modules, context } = task;
  const { projects } = context.projectsConfigurations;
  const root = projects[projectName]?.root ?? '.';
  const others = new Set(Object.values(projects).map((each) => each.root));
  const known = new Set(modules.map(({ path }) => posix.join(root, path)));
  const unseen = kernelsIn(workspaceRoot, root, others).filter(
    (path) => !known.has(path) && !isHelper(join(workspaceRoot, path)),
  );
  if (unseen.length === 0) return [];

  const { default: ignore } = await import('ignore');
  const matches = (list: string, folder: string, path: string): boolean =>
    ignore({ ignorecase: false })
      .add(textOf(join(workspaceRoot, folder, list)))
      .ignores(folder === '.' ? path : path.slice(folder.length + 1));
  const isListed = (list: string, path: string): boolean =>
    foldersAbove(path).some((folder) => matches(list, folder, path));
  return unseen
    .filter((path) => isListed('.gitignore', path) || matches('.git/info/exclude', '.', path))
    .filter((path) => !isListed(NX_IGNORE, path))
    .map((path) => ({
      severity: 'warning',
      file: shown(join(workspaceRoot, path)),
      message: 'git ignores this file, so Nx does not see it, and it is not built',
      hint: `to build it, add ${linesFor(path, (each) => isListed('.gitignore', each))} to the workspace's ${NX_IGNORE}; to leave it out, add ${quote(`/${literal(path)}`)}`,
    }));
}

/** A file is not seen again until each ignored folder above it is. */
function linesFor(path: string, isIgnored: (path: string) => boolean): string {
  const folders = foldersAbove(path).filter((each) => each !== '.' && isIgnored(`${each}/`));
  const lines = [...folders.reverse(), path].map((each) => quote(`!/${literal(each)}`));
  return `the line${lines.length > 1 ? 's' : ''} ${lines.join(', ')}`;
}

function literal(path: string): string {
  return path.replace(/[*?[\]\\]/g, '\\$&');
}

function foldersAbove(path: string): string[] {
  const parent = posix.dirname(path);
  return parent === '.' ? [parent] : [parent, ...foldersAbove(parent)];
}

function kernelsIn(workspaceRoot: string, folder: string, projects: ReadonlySet<string>): string[] {
  const entries = entriesOf(join(workspaceRoot, folder));
  if (entries.some(({ name }) => BUILD_MARKS.includes(name))) return [];
  return entries.flatMap((entry) => {
    const path = posix.join(folder, entry.name);
    if (!entry.isDirectory()) return path.endsWith('.ea') ? [path] : [];
    const isOther = /^(\..*|dist|node_modules)$/.test(entry.name) || projects.has(path);
    return isOther ? [] : kernelsIn(workspaceRoot, path, projects);
  });
}

/** What cannot be read is no reason to fail the task. */
function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

function textOf(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}
