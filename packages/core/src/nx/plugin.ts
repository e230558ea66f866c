import { join } from 'node:path';
import type {
  CreateDependencies,
  PostTasksExecution,
  PreTasksExecution,
  ProjectGraph,
} from '@nx/devkit';
import { devkit } from './devkit';
import { refuseNativePackages } from './early-refusal';
import { hostedDependencies, withHostedNodes } from './hosted';
import { coreTargets, type CoreOptions } from './inference/core-targets';
import { inferTargets } from './inference/nodes';
import { LIBRARY_FOLDER, modulesOf } from './layout';
import { recordOutputs, removeLeftovers } from './leftovers';
import { pruneLibraries, pruneModuleFiles } from './prune';

export type { CoreOptions };

/** The projects of the graph that this process last helped to make. */
let seen: ProjectGraph | undefined;

export const createNodes = withHostedNodes(inferTargets<CoreOptions>(__dirname, coreTargets));

export const createDependencies: CreateDependencies = (options, context) => {
  const nodes = Object.entries(context.projects).map(
    ([name, data]) => [name, { name, type: 'lib', data }] as const,
  );
  seen = { nodes: Object.fromEntries(nodes), dependencies: {} };
  return hostedDependencies(options, context);
};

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

/** Loading devkit would take longer than a cached run does. */
async function readGraph(): Promise<ProjectGraph> {
  return seen ?? (await devkit()).readCachedProjectGraph();
}
