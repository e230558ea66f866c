import { realpathSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import type { GeneratedFile } from '../print/language';

/** Marks each written file as changed if the archive that it links has changed since. */
export function followArchives(folder: string, files: readonly GeneratedFile[]): void {
  for (const { path, archive } of files) {
    if (archive === undefined) continue;
    const file = join(folder, path);
    const built = statSync(join(realpathSync(folder), archive), { throwIfNoEntry: false });
    if (!built || built.mtimeMs <= statSync(file).mtimeMs) continue;
    // The clock counts whole milliseconds, and the archive may have been written in this one.
    const now = new Date(Date.now() + 2);
    utimesSync(file, now, now);
  }
}
