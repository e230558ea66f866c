// Nx caches a project's task as a whole. When `compile` does run, this spares the modules that are
// as they were, by a record of what each one's files were made from.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { forAll } from '../model/for-all';
import { CODE, ROOT } from '../root';
import { includedBy } from '../toolchain/includes';
import { digest, digestOfFile } from '../toolchain/system/digest';
import { shown, writeFiles, type OutputFile } from '../toolchain/system/files';
import { dataFolder, type KernelModule } from './layout';
import type { Task } from './task';

/** What `emit-metadata` gives for one module, unless it is strict. */
export interface Emitted {
  readonly file: OutputFile;
  readonly warnings: readonly string[];
  /** How many notes its source has. */
  readonly notes: number;
}

/** What `compile` gives for one module. The paths are within the project's folder of libraries. */
export interface Compiled {
  readonly files: readonly OutputFile[];
  /** For the task's output, whether or not the module is compiled again. */
  readonly note?: string;
  /** Worked out while the source was at hand, so that the next task need not read it again. */
  readonly emitted?: Emitted;
}

interface Entry extends Omit<Compiled, 'files'> {
  /** Of the source, what it includes, and core's code. Undefined for a module that is always made again. */
  readonly key?: string;
  readonly settings: string;
  /** The digest of each file, by its path. */
  readonly files: Readonly<Record<string, string>>;
}

/**
 * Writes the files of the modules that are out of date, or none, and returns what it compiled.
 * `settings` is a digest of all that decides them besides the source and core's code.
 */
export async function updateLibraries(
  task: Task,
  settings: Promise<string>,
  compile: (module: KernelModule) => Promise<Compiled>,
): Promise<Compiled[]> {
  const known = readRecord(task);
  const made: Compiled[] = [];
  const entries = await forAll(task.modules, async (module): Promise<[string, Entry]> => {
    const [key, entry] = [keyOf(module, task), known.get(module.name)];
    if (isCurrent(entry, key, task) && entry.settings === (await settings)) {
      return [module.name, entry];
    }
    const compiled = await compile(module);
    made.push(compiled);
    const files = Object.fromEntries(
      compiled.files.map((each) => [each.path, digest(each.content)]),
    );
    // A save in the meantime leaves it open which text was read.
    const settled = keyOf(module, task) === key ? key : undefined;
    return [module.name, { ...compiled, files, key: settled, settings: await settings }];
  });

  writeFiles(
    task.libraries,
    made.flatMap(({ files }) => files),
  );
  writeFiles('', [{ path: recordOf(task), content: JSON.stringify(entries) }]);
  for (const [, { note }] of entries) if (note) task.log(note);
  return made;
}

/** By module, what `compile` has worked out from the source and the library as they are now. */
export function emittedAhead(task: Task): Map<string, Emitted> {
  const known = readRecord(task);
  return new Map(
    task.modules.flatMap((module) => {
      const entry = known.get(module.name);
      return entry?.emitted && isCurrent(entry, keyOf(module, task), task)
        ? [[module.name, entry.emitted]]
        : [];
    }),
  );
}

function recordOf({ workspaceRoot, libraries }: Task): string {
  return join(dataFolder(workspaceRoot), 'ea-modules', `${digest(libraries)}.json`);
}

/** Read strictly: the start of a record that was cut short would vouch for only some files. */
function readRecord(task: Task): Map<string, Entry> {
  if (process.env.NX_SKIP_NX_CACHE === 'true' || !task.target.cache) return new Map();
  try {
    return new Map(JSON.parse(readFileSync(recordOf(task), 'utf8')) as [string, Entry][]);
  } catch {
    return new Map();
  }
}

function keyOf(module: KernelModule, { projectRoot }: Task): string | undefined {
  const path = join(projectRoot, module.path);
  if (module.kind !== 'source') return undefined;
  const files = [path, ...includedBy(path)].map((each) => [shown(each), digestOfFile(each)]);
  return files.every(([, content]) => content)
    ? digest(JSON.stringify([codeStamp(), files]))
    : undefined;
}

/** Nx may have restored other files since, and the user may have removed them. */
function isCurrent(entry: Entry | undefined, key: string | undefined, task: Task): entry is Entry {
  if (key === undefined || entry?.key !== key) return false;
  return Object.entries(entry.files).every(
    ([path, was]) => digestOfFile(join(task.libraries, path)) === was,
  );
}

let stamp: string | undefined;

/** It changes with any file of core, as two builds of core may share a version. */
function codeStamp(): string {
  const folders = [CODE, join(ROOT, 'support')];
  return (stamp ??= folders
    .flatMap((folder) =>
      readdirSync(folder, { recursive: true, encoding: 'utf8' })
        .filter((path) => !path.endsWith('.d.ts'))
        .map((path) => statSync(join(folder, path))),
    )
    .map(({ ino, size, ctimeMs }) => `${ino} ${size} ${ctimeMs}`)
    .join());
}
