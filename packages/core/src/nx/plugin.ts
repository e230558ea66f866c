import { join } from 'node:path';
import type { PreTasksExecution } from '@nx/devkit';
import { coreTargets, type CoreOptions } from './inference/core-targets';
import { inferTargets } from './inference/nodes';
import { LIBRARY_FOLDER, modulesOf } from './layout';
import { pruneLibraries } from './prune';

export type { CoreOptions };

export const createNodes = inferTargets<CoreOptions>(__dirname, coreTargets);

export const preTasksExecution: PreTasksExecution = async (_options, { workspaceRoot }) => {
  // Loaded here so that commands which only read the graph do not pay for it.
  const { readCachedProjectGraph } = await import('@nx/devkit');
  for (const { data } of Object.values(readCachedProjectGraph().nodes)) {
    const modules = modulesOf(data);
    if (modules.length > 0) pruneLibraries(join(workspaceRoot, data.root, LIBRARY_FOLDER), modules);
  }
};
