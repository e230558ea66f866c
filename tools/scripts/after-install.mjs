// The `prepare` script. npm runs it after an install here, and again as it packs a git dependency.
import { realpathSync } from 'node:fs';
import { relative } from 'node:path';
import { addTools } from './prepare.mjs';
import { ROOT } from './steps.mjs';

const { INIT_CWD: caller = ROOT, _PACOTE_NO_PREPARE_: forGitDependency } = process.env;

if (relative(ROOT, realpathSync(caller)).startsWith('..')) await import('./tarballs.mjs');
// Were npm to stop setting that variable, an install from git would only be slower.
else if (!forGitDependency) addTools();
