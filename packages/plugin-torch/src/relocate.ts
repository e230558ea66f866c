import { join } from 'node:path';
import { inScratch, readFolder, runChecked, writeFiles, type OutputFile } from '@ea/core/toolchain';
import { ROOT } from './root';

/** The modules, made to import each of the `moved` names from the package that will hold them all. */
export function relocate(
  files: readonly OutputFile[],
  name: string,
  moved: readonly string[],
  python: string,
): Promise<OutputFile[]> {
  return inScratch(async (cwd) => {
    writeFiles(cwd, files);
    const args = ['-I', join(ROOT, 'support/wheel/relocate.py'), name, ...moved];
    await runChecked('move the modules into the package', python, args, { cwd, timeLimit: 120 });
    return readFolder(cwd);
  });
}
