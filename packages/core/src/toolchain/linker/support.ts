import { copyFileSync } from 'node:fs';
import { join } from 'node:path';

/** The folder of core's fixed C. */
export const SUPPORT = join(__dirname, '../../../support');

export function copySupport(folder: string, ...files: string[]): void {
  for (const file of files) copyFileSync(join(SUPPORT, file), join(folder, file));
}
