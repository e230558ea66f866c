// Builds the packages and packs them into dist/packages.
import { realpathSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { pack } from '../install/pack.mjs';
import { requirePosix } from '../install/platform.mjs';
import { install } from './prepare.mjs';
import { bin, ROOT, step } from './steps.mjs';

const FOLDER = 'dist/packages';

const { npm_lifecycle_event: script, INIT_CWD: caller = ROOT } = process.env;
// npm runs `prepare` after each install here too. Only one from another workspace needs tarballs.
if (script === 'prepare' && !relative(ROOT, realpathSync(caller)).startsWith('..')) process.exit(0);
requirePosix('building the packages');
if (script !== 'prepare') install();

// That workspace's Nx may be the caller, and its settings are not meant for this one.
for (const name of Object.keys(process.env)) if (name.startsWith('NX_')) delete process.env[name];

if (step('Building the packages', bin('nx'), ['run-many', '-t', 'build'])) {
  rmSync(join(ROOT, FOLDER), { recursive: true, force: true });
  for (const { filename } of pack(join(ROOT, FOLDER))) console.log(join(FOLDER, filename));
}
