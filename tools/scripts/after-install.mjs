// The `prepare` script. npm runs it after an install here, and again as it packs a git dependency.
import { realpathSync } from 'node:fs';
import { relative } from 'node:path';
import { ROOT } from './steps.mjs';

const { INIT_CWD: caller = ROOT } = process.env;

if (relative(ROOT, realpathSync(caller)).startsWith('..')) await import('./tarballs.mjs');
