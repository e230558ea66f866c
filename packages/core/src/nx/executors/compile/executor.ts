// It runs after every edit, so its work is loaded from the bytecode that an earlier run has kept.
import { createRequire } from 'node:module';
import { useCodeCache } from '../../../toolchain/system/code-cache';
import type * as Work from './work';

// Only in a process that Nx started for the task, and that runs the built code.
if (process.env.NX_FORKED_TASK_EXECUTOR === 'true' && __filename.endsWith('.js')) {
  useCodeCache(createRequire(__filename));
}

const single: typeof Work.single = async (...args) => (await import('./work')).single(...args);
export default single;

export async function batch(...args: Parameters<typeof Work.batch>): Promise<unknown> {
  return (await import('./work')).batch(...args);
}
