import type {
  CreateDependencies,
  NxPlugin,
  PostTasksExecution,
  PreTasksExecution,
} from '@nx/devkit';
import { devkit } from './devkit';
import { hostedDependencies, withHostedNodes } from './hosted';
import { coreTargets, type CoreOptions } from './inference/core-targets';
import { includeEdges } from './inference/includes';
import { inferTargets } from './inference/nodes';
import { CORE_PLUGIN } from './layout';
import { recordOutputs } from './leftovers';
import { pruneWorkspace } from './prune';
import type { CreateNodes } from './inference/nx-types';

export type { CoreOptions };

export const createNodes: CreateNodes<Partial<CoreOptions>> = withHostedNodes(
  inferTargets<CoreOptions>(__dirname, coreTargets),
);

export const createDependencies: CreateDependencies = async (options, context) => {
  // A deleted kernel always leads here, but perhaps to no task that is not cached.
  pruneWorkspace(context.workspaceRoot, Object.values(context.projects));
  return [...includeEdges(context), ...(await hostedDependencies(options, context))];
};

/** What Nx loads. It has no task hook, for which the daemon would start a process in every run. */
const plugin: NxPlugin<Partial<CoreOptions>> = {
  name: CORE_PLUGIN,
  createNodes,
  createDependencies,
};
export default plugin;

/** For a plugin that builds on this one: removes what deleted kernels have left. */
export const preTasksExecution: PreTasksExecution = async (_options, { workspaceRoot }) => {
  const { nodes } = (await devkit()).readCachedProjectGraph();
  pruneWorkspace(
    workspaceRoot,
    Object.values(nodes).map(({ data }) => data),
  );
};

/** Likewise: notes the outputs of our tasks, even of those that came from the cache. */
export const postTasksExecution: PostTasksExecution = async (_options, context) => {
  const { nodes } = (await devkit()).readCachedProjectGraph();
  for (const { status, task } of Object.values(context.taskResults)) {
    const project = nodes[task.target.project]?.data;
    if (project && (status === 'success' || status.includes('cache'))) {
      recordOutputs(context.workspaceRoot, project, task.target.target);
    }
  }
};
