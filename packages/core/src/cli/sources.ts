import { existsSync, readdirSync, statSync, type Dirent } from 'node:fs';
import { join, resolve } from 'node:path';
import { failure } from '../model/diagnostic';
import { forAll } from '../toolchain/many';
import { fileFailure, readBytes, shown } from '../toolchain/system/files';

/** What these folders hold is not the author's. Hidden ones are passed over too. */
const FOREIGN = new Set(['dist', 'node_modules']);

/** The `.ea` files that the arguments name or hold, each once. `verb` follows "can be". */
export async function findSources(paths: readonly string[], verb: string): Promise<string[]> {
  const found = (await forAll(paths, (path) => sourcesAt(path, verb))).flat();
  return [...new Map(found.map((path) => [resolve(path), path])).values()];
}

function sourcesAt(path: string, verb: string): string[] {
  if (isFolder(path)) {
    const sources = sourcesIn(path);
    if (sources.length > 0) return sources;
    throw failure('this folder has no `.ea` file', { file: shown(path) });
  }
  if (path.endsWith('.ea')) return [path];
  // A mistyped folder is the likelier cause, and gets its own message.
  if (!existsSync(path)) readBytes(path);
  throw failure(`only a \`.ea\` file can be ${verb}`, { file: shown(path) });
}

function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

function sourcesIn(folder: string): string[] {
  let entries: Dirent[];
  try {
    entries = readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    throw fileFailure('read', folder, error);
  }
  return entries
    .filter(({ name }) => !name.startsWith('.') && !FOREIGN.has(name))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return sourcesIn(path);
      return entry.name.endsWith('.ea') ? path : [];
    });
}
