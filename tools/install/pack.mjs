import { execFileSync } from 'node:child_process';
import { mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../scripts/steps.mjs';

/** @typedef {{ name: string, filename: string, files: { path: string }[] }} Tarball */

/**
 * Packs the built packages into `folder`, under names with no version: `ea-core.tgz`.
 * @param {string} folder
 * @returns {Tarball[]}
 */
export function pack(folder) {
  mkdirSync(folder, { recursive: true });
  const args = ['pack', '--workspace=packages', '--json', '--pack-destination', folder];
  const printed = execFileSync('npm', args, { cwd: ROOT, encoding: 'utf8', stdio: 'pipe' });
  return Object.values(/** @type {Tarball[]} */ (JSON.parse(printed))).map((tarball) => {
    const filename = `${tarball.name.replace('@ea/', 'ea-')}.tgz`;
    renameSync(join(folder, tarball.filename), join(folder, filename));
    return { ...tarball, filename };
  });
}
