import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { archiveFileName } from '../model/linking';
import { FINGERPRINT_SYMBOL, libraryFileName, metadataFileName } from '../model/names';
import type { KernelModule } from './layout';

/**
 * Removes what deleted kernels left in a project's library folder. Two targets share that folder
 * and a cache hit runs neither, so neither can do it. Files that are not ours stay.
 */
export function pruneLibraries(folder: string, modules: readonly KernelModule[]): void {
  if (!existsSync(folder)) return;
  const current = new Set(modules.map(({ name }) => name));
  const names = readdirSync(folder).flatMap(
    (file) => /^lib(\w+)\.so$|^(\w+)\.ea\.json$/.exec(file)?.slice(1).find(Boolean) ?? [],
  );
  for (const name of new Set(names.filter((each) => !current.has(each)))) {
    const library = join(folder, libraryFileName(name));
    const metadata = join(folder, metadataFileName(name));
    // A link may lead nowhere.
    const isMarked = (): boolean =>
      existsSync(library) && readFileSync(library).includes(FINGERPRINT_SYMBOL);
    if (existsSync(metadata) || isMarked()) {
      for (const path of [library, archiveFileName(library), metadata])
        rmSync(path, { force: true });
    }
  }
}
