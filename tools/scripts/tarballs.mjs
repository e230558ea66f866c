// Builds the packages and packs them into dist/packages.
import { appendFileSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pack } from '../install/pack.mjs';
import { requirePosix } from '../install/platform.mjs';
import { install } from './prepare.mjs';
import { ROOT } from './steps.mjs';

const FOLDER = 'dist/packages';

/** Else a package manager is running this, for a git dependency. */
const isByHand = process.env.npm_lifecycle_event === 'tarballs';

/**
 * @param {string} line
 * @returns {void}
 */
function say(line) {
  console.error(line);
  if (isByHand || process.stderr.isTTY) return;
  try {
    // The package manager hides what a dependency's script prints.
    appendFileSync('/dev/tty', `\r${line}\n`, { flag: 'r+' });
  } catch {
    // There is no terminal.
  }
}

requirePosix('building the packages');
if (isByHand) install();

const { buildPackage } = await import('../build/package.mjs');
const folders = readdirSync(join(ROOT, 'packages'));
for (const [index, folder] of folders.entries()) {
  say(`Building @ea/${folder} (${index + 1} of ${folders.length})`);
  await buildPackage(join(ROOT, 'packages', folder));
}
rmSync(join(ROOT, FOLDER), { recursive: true, force: true });
for (const { filename } of pack(join(ROOT, FOLDER))) console.log(join(FOLDER, filename));
if (!isByHand) say('Packed them, for `ea-install` to put in your workspace');
