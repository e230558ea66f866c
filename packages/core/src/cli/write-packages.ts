// A package may be a folder, such as a crate, in an output folder that also holds the user's files.
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { failure } from '../model/diagnostic';
import { shown, writeFiles, type OutputFile } from '../toolchain/system/files';

/** In each such folder, it lists the files that are ours. */
const LIST = '.ea-files';

/** Writes the files, and removes those that only an earlier run had in the same folders. */
export function writePackages(outDir: string, files: readonly OutputFile[]): void {
  const folders = new Set(files.flatMap(({ path }) => /^([^/]+)\//.exec(path)?.[1] ?? []));
  const plans = Array.from(folders, (name) => {
    const own = files.flatMap(({ path }) => (path.startsWith(`${name}/`) ? path : []));
    const stale = ownedIn(outDir, name).filter((path) => !own.includes(path));
    return { stale, list: { path: `${name}/${LIST}`, content: `${own.join('\n')}\n` } };
  });
  writeFiles(outDir, [...files, ...plans.map(({ list }) => list)]);
  for (const path of plans.flatMap(({ stale }) => stale)) rmSync(join(outDir, path));
}

function ownedIn(outDir: string, name: string): string[] {
  const folder = join(outDir, name);
  if (!existsSync(folder)) return [];
  const present =
    statSync(folder).isDirectory() && readdirSync(folder, { recursive: true, encoding: 'utf8' });
  if (present && present.length === 0) return [];
  if (!present || !existsSync(join(folder, LIST))) {
    throw failure('this was not written by `ea package`, so nothing is put in it', {
      file: shown(folder),
      hint: 'choose another --out-dir',
    });
  }
  const listed = new Set(readFileSync(join(folder, LIST), 'utf8').split('\n'));
  return present.map((path) => `${name}/${path}`).filter((path) => listed.has(path));
}
