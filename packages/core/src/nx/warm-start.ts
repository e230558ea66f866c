import { createRequire } from 'node:module';
import type { PromiseExecutor } from '@nx/devkit';
import { useCodeCache } from '../toolchain/system/code-cache';
import type { BatchExecutor } from './batch';

interface Executors<Options> {
  readonly single: PromiseExecutor<Options>;
  readonly batch: BatchExecutor<Options>;
}

interface Started<Options> {
  readonly single: PromiseExecutor<Options>;
  readonly batch: (...args: Parameters<BatchExecutor<Options>>) => Promise<unknown>;
}

/** For the executors that run after every edit: loads them from the bytecode of an earlier run. */
export function warmStart<Options>(load: () => Promise<Executors<Options>>): Started<Options> {
  const start = (): Promise<Executors<Options>> => {
    // Only in a process that Nx started for the task, and that runs the built code.
    if (process.env.NX_FORKED_TASK_EXECUTOR === 'true' && __filename.endsWith('.js')) {
      useCodeCache(createRequire(__filename));
    }
    return load();
  };
  let loaded: Promise<Executors<Options>> | undefined;
  return {
    single: async (...args) => (await (loaded ??= start())).single(...args),
    batch: async (...args) => (await (loaded ??= start())).batch(...args),
  };
}
