import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { ProjectConfiguration } from '@nx/devkit';
import { FINGERPRINT_SYMBOL, IDENTIFIER, metadataFileName } from '../model/names';
import { binaryNames, moduleOfLibrary } from '../model/platform';
import { LIBRARY_FOLDER, modulesOf, type KernelModule } from './layout';
import { removeLeftovers } from './leftovers';

/** Removes what deleted kernels have left in every project. */
export function pruneWorkspace(
  workspaceRoot: string,
  projects: readonly ProjectConfiguration[],
): void {
  for (const project of projects.filter((each) => modulesOf(each).length > 0)) {
    asFarAsAllowed(() => {
      pruneLibraries(join(workspaceRoot, project.root, LIBRARY_FOLDER), modulesOf(project));
      pruneModuleFiles(workspaceRoot, project);
    });
  }
  asFarAsAllowed(() => removeLeftovers(workspaceRoot, projects));
}

/** The graph must still build in a workspace that cannot be written, or that another Nx is tidying. */
function asFarAsAllowed(work: () => void): void {
  try {
    work();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall === undefined) throw error;
  }
}

/**
 * Removes what deleted kernels left in a project's library folder. Two targets share that folder
 * and a cache hit runs neither, so neither can do it. Files that are not ours stay.
 */
export function pruneLibraries(folder: string, modules: readonly KernelModule[]): void {
  if (!existsSync(folder)) return;
  const current = new Set(modules.map(({ name }) => name));
  const names = readdirSync(folder).flatMap(
    (file) => moduleOfLibrary(file) ?? /^(\w+)\.ea\.json$/.exec(file)?.[1] ?? [],
  );
  for (const name of new Set(names.filter((each) => !current.has(each)))) {
    const metadata = join(folder, metadataFileName(name));
    const paths = binaryNames(name).map((file) => join(folder, file));
    // A link may lead nowhere.
    const isMarked = (path: string): boolean =>
      existsSync(path) && readFileSync(path).includes(FINGERPRINT_SYMBOL);
    if (existsSync(metadata) || paths.some(isMarked)) {
      for (const path of [...paths, metadata]) rmSync(path, { force: true });
    }
  }
}

/** The same for the targets that write a file for each module, which may not run for a long time. */
export function pruneModuleFiles(workspaceRoot: string, project: ProjectConfiguration): void {
  const current = new Set(modulesOf(project).map(({ name }) => name));
  for (const { metadata, outputs: [output] = [] } of Object.values(project.targets ?? {})) {
    const pattern: unknown = metadata?.eaModuleFile;
    if (typeof pattern !== 'string' || !output?.startsWith('{projectRoot}/dist/')) continue;
    const folder = join(workspaceRoot, project.root, output.replace('{projectRoot}', '.'));
    const [start = '', end = ''] = pattern.split('*');
    for (const file of existsSync(folder) ? readdirSync(folder) : []) {
      const module = file.slice(start.length, file.length - end.length);
      const isOurs = file === start + module + end && IDENTIFIER.test(module);
      if (isOurs && !current.has(module)) rmSync(join(folder, file), { force: true });
    }
  }
}
