// Nx caches a project's task as a whole. When it does run, this spares the modules that are as
// they were, by a record of what each one's files were made from.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { forAll } from '../toolchain/modules';
import { shown, writeFiles, type OutputFile } from '../toolchain/system/files';
import { digest, digestOfFile } from './digest';
import { dataFolder, type KernelModule } from './layout';
import type { Task } from './task';

/** What one module gives. The paths are within the project's folder of libraries. */
export interface Made {
  readonly files: readonly OutputFile[];
  /** For the task's output, whether or not the module is made again. */
  readonly messages: readonly string[];
}

export interface Recipe {
  readonly stage: 'compile' | 'emit-metadata';
  /** All that decides a source's files, besides the source itself and core's code. */
  readonly inputs: (module: KernelModule) => unknown;
  readonly make: (module: KernelModule) => Promise<Made>;
}

interface Entry {
  readonly key: string;
  /** The digest of each file, by its path. */
  readonly files: Readonly<Record<string, string>>;
  readonly messages: readonly string[];
}

/** Writes the files of the modules that are out of date, or none, and returns what it made. */
export async function updateModules(task: Task, recipe: Recipe): Promise<Made[]> {
  const folder = join(dataFolder(task.workspaceRoot), 'ea-modules');
  const path = `${recipe.stage}-${digest(task.projectRoot)}.json`;
  const skips = process.env.NX_SKIP_NX_CACHE === 'true' || !task.target.cache;
  const known = skips ? undefined : readRecord(join(folder, path));

  const made: Made[] = [];
  const entries = await forAll(task.modules, async (module): Promise<[string, Entry]> => {
    const key = keyOf(module, task, recipe);
    const entry = known?.get(module.name);
    if (key !== '' && entry?.key === key && isIntact(entry, task)) return [module.name, entry];
    const { files, messages } = await recipe.make(module);
    made.push({ files, messages });
    const digests = Object.fromEntries(files.map((file) => [file.path, digest(file.content)]));
    // A save in the meantime leaves it open which text was read.
    const settled = keyOf(module, task, recipe) === key ? key : '';
    return [module.name, { key: settled, files: digests, messages }];
  });

  writeFiles(
    task.libraries,
    made.flatMap(({ files }) => files),
  );
  writeFiles(folder, [{ path, content: JSON.stringify(entries) }]);
  for (const [, { messages }] of entries) messages.forEach(task.log);
  return made;
}

/** As in "Built libk.so in k/dist/lib; 5 other modules were up to date". */
export function summary(verb: string, made: readonly Made[], { modules, libraries }: Task): string {
  if (made.length === 0) return `${shown(libraries)} is up to date`;
  const done = `${verb} ${made.map(({ files }) => files[0]?.path).join(', ')} in ${shown(libraries)}`;
  const others = modules.length - made.length;
  if (others === 0) return done;
  return `${done}; ${others === 1 ? '1 other module was' : `${others} other modules were`} up to date`;
}

/** Read strictly: the start of a record that was cut short would vouch for only some files. */
function readRecord(path: string): Map<string, Entry> | undefined {
  try {
    return new Map(JSON.parse(readFileSync(path, 'utf8')) as [string, Entry][]);
  } catch {
    return undefined;
  }
}

/** Empty for a module that is always made again. */
function keyOf(module: KernelModule, { projectRoot }: Task, { inputs }: Recipe): string {
  const path = join(projectRoot, module.path);
  const source = module.kind === 'source' ? digestOfFile(path) : undefined;
  if (source === undefined) return '';
  return digest(JSON.stringify([codeStamp(), shown(path), source, inputs(module)]));
}

/** Nx may have restored other files since, and the user may have removed them. */
function isIntact({ files }: Entry, { libraries }: Task): boolean {
  return Object.entries(files).every(([path, was]) => digestOfFile(join(libraries, path)) === was);
}

let stamp: string | undefined;

/** It changes with any file of core, as two builds of core may share a version. */
function codeStamp(): string {
  const folders = [join(__dirname, '..'), join(__dirname, '../../support')];
  return (stamp ??= folders
    .flatMap((folder) =>
      readdirSync(folder, { recursive: true, encoding: 'utf8' })
        .filter((path) => !path.endsWith('.d.ts'))
        .map((path) => statSync(join(folder, path))),
    )
    .map(({ ino, size, ctimeMs }) => `${ino} ${size} ${ctimeMs}`)
    .join());
}
