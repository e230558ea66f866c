import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

export const ROOT = join(import.meta.dirname, '../..');

/** The built command, so a test that runs it needs `npm run build`, as `npm test` runs it. */
export const EA = join(ROOT, 'node_modules/.bin/ea');

/** The folders of `packages`. */
export const PACKAGES = readdirSync(join(ROOT, 'packages')).filter((name) =>
  existsSync(join(ROOT, 'packages', name, 'package.json')),
);
