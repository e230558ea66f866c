import { join } from 'node:path';
import type { PostTasksExecution, PreTasksExecution, ProjectGraph } from '@nx/devkit';
import { devkit } from './devkit';
import { refuseNativePackages } from './early-refusal';
import { coreTargets, type CoreOptions } from './inference/core-targets';
import { inferTargets } from './inference/nodes';
import { LIBRARY_FOLDER, modulesOf } from './layout';
import { recordOutputs, removeLeftovers } from './leftovers';
import { pruneLibraries, pruneModuleFiles } from './prune';

export type { CoreOptions };

export const createNodes = inferTargets<CoreOptions>(__dirname, coreTargets);

export const preTasksExecution: PreTasksExecution = async (_options, { workspaceRoot, argv }) => {
  const graph = await readGraph();
  refuseNativePackages(argv, graph);
  for (const { data } of Object.values(graph.nodes)) {
    const modules = modulesOf(data);
    if (modules.length === 0) continue;
    pruneLibraries(join(workspaceRoot, data.root, LIBRARY_FOLDER), modules);
    pruneModuleFiles(workspaceRoot, data);
  }
  removeLeftovers(workspaceRoot, graph);
};

export const postTasksExecution: PostTasksExecution = async (_options, context) => {
  const finished = Object.values(context.taskResults)
    .filter(({ status }) => status === 'success' || status.includes('cache'))
    .map(({ task }) => task);
  recordOutputs(context.workspaceRoot, await readGraph(), finished);
};

async function readGraph(): Promise<ProjectGraph> {
  return (await devkit()).readCachedProjectGraph();
}
