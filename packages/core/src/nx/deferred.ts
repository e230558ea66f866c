import { createRequire } from 'node:module';

/** Whether Nx started this process for a task, as opposed to a test or a program that calls an executor. */
export function isTaskProcess(): boolean {
  return process.env.NX_FORKED_TASK_EXECUTOR === 'true';
}

/**
 * `load`, which imports `path` from the executor in the file `from`. Nx reads TypeScript only while it
 * loads an executor, so one that is run from its source gets the module at once.
 */
export function deferred<Module>(
  from: string,
  path: string,
  load: () => Promise<Module>,
): () => Promise<Module> {
  if (!isTaskProcess() || !from.endsWith('.ts')) return load;
  const module = createRequire(from)(path) as Module;
  return () => Promise.resolve(module);
}
