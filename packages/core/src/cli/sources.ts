import { existsSync, readdirSync, statSync, type Dirent } from 'node:fs';
import { join, resolve } from 'node:path';
import { EaError, failure, type Diagnostic } from '../model/diagnostic';
import { isSource } from '../model/names';
import { includedHelpers, isHelper } from '../toolchain/includes';
import { fileFailure, shown } from '../toolchain/system/files';

/** What these folders hold is not the author's. Hidden ones are passed over too. */
const FOREIGN = new Set(['dist', 'node_modules']);

/** A source, or why a path gives none. */
type Found = string | EaError;

/** The `.ea` files that the arguments name or hold, each once. `verb` follows "can be". */
export function findSources(paths: readonly string[], verb: string): string[] {
  const { sources, faults } = searchSources(paths, verb);
  if (faults.length > 0) throw new EaError(faults);
  return sources;
}

/** Those that are modules. It says which of the others are of no use to them. */
export function findModules(paths: readonly string[], verb: string): string[] {
  const sources = findSources(paths, verb);
  const [modules, included] = [new Set(modulesAmong(sources, paths)), includedHelpers(sources)];
  for (const each of sources.filter((each) => !modules.has(each) && !included.has(each))) {
    console.error(`note: ${shown(each)} has no export, so it is no module`);
  }
  return [...modules];
}

/** A file with no export is none, unless it is `named` and no other includes it. It then gives an empty one. */
export function modulesAmong(sources: readonly string[], named: readonly string[]): string[] {
  const given = new Set(named);
  const asked = sources.filter((each) => given.has(each) || !isHelper(each));
  const included = asked.some(isHelper) ? includedHelpers(sources) : new Set();
  return asked.filter((each) => !included.has(each));
}

/** As `findSources`, going on past a bad path. A file of another kind may be named if it `isWelcome`. */
export function searchSources(
  paths: readonly string[],
  verb: string,
  isWelcome?: (path: string) => boolean,
): { sources: string[]; faults: Diagnostic[] } {
  const found = [...new Set(paths)].flatMap((path) =>
    isWelcome?.(path) ? path : sourcesAt(path, verb),
  );
  const sources = found.filter((each) => typeof each === 'string');
  return {
    sources: [...new Map(sources.map((path) => [resolve(path), path])).values()],
    faults: found.flatMap((each) => (typeof each === 'string' ? [] : each.diagnostics)),
  };
}

function sourcesAt(path: string, verb: string): Found[] {
  const file = shown(path);
  if (existsSync(path) && statSync(path).isDirectory()) {
    const found = sourcesIn(path);
    return found.length > 0 ? found : [failure('this folder has no `.ea` file', { file })];
  }
  if (isSource(path)) return [path];
  try {
    statSync(path);
  } catch (error) {
    // A mistyped folder is the likelier cause, and gets its own message.
    return [fileFailure('read', path, error)];
  }
  return [failure(`only a \`.ea\` file can be ${verb}`, { file })];
}

function sourcesIn(folder: string): Found[] {
  let entries: Dirent[];
  try {
    entries = readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    return [fileFailure('read', folder, error)];
  }
  return entries
    .filter(({ name }) => !name.startsWith('.') && !FOREIGN.has(name))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return sourcesIn(path);
      return isSource(entry.name) ? path : [];
    });
}
