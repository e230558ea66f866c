// Lets `require` load our packages' source, which vitest's conditions choose. The CMake plugin
// takes the C plugin that way, since it may not be installed.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { ROOT } from './repository';

process.env.SWC_NODE_PROJECT ??= join(ROOT, 'tsconfig.base.json');
createRequire(import.meta.filename)('@swc-node/register');
