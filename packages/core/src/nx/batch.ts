import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { isDeepStrictEqual } from 'node:util';
import type { ExecutorContext, Task as NxTask, TaskGraph } from '@nx/devkit';
import { attempt, type Work } from './task';

interface Outcome {
  readonly task: string;
  readonly result: {
    readonly success: boolean;
    readonly terminalOutput: string;
    readonly startTime: number;
    readonly endTime: number;
  };
}

export type BatchExecutor<Options> = (
  graph: TaskGraph,
  options: Record<string, Options>,
  overrides: Options,
  context: ExecutorContext,
) => AsyncGenerator<Outcome>;

/**
 * For a `batchImplementation`: the same work for many projects in one process. Nx starts another
 * for the tasks that this one leaves out: those that wait for others or have other variables.
 */
export function batchExecutor<Options>(work: Work<Options>): BatchExecutor<Options> {
  return async function* (graph, options, _overrides, context) {
    const run = async ({ id, target }: NxTask): Promise<Outcome> => {
      const startTime = Date.now();
      let terminalOutput = '';
      const success = await attempt(work, options[id] as Options, target, context, (line) => {
        terminalOutput += `${line}\n`;
      });
      return { task: id, result: { success, terminalOutput, startTime, endTime: Date.now() } };
    };
    const ready = graph.roots.flatMap((id) => graph.tasks[id] ?? []);
    const tasks = await enterEnvironment(context.root, ready);
    yield* Readable.from(tasks).map(run, { concurrency: availableParallelism() });
  };
}

/**
 * Takes on the first task's variables, and returns the tasks that have the same. Nx hashes a task
 * with its project's `.env` files, which may name a compiler, but starts a batch without them.
 */
async function enterEnvironment(
  root: string,
  tasks: readonly NxTask[],
): Promise<readonly NxTask[]> {
  // Nx's reader is slow to load, and every file that it would read has this in its name.
  const folders = ['.', ...tasks.map(({ projectRoot = '.' }) => projectRoot)];
  const names = folders.flatMap((folder) => readdirSync(join(root, folder)));
  if (!names.some((name) => name.includes('.env'))) return tasks;

  const { getGraphTimeDotEnvForTask } = await import('@nx/devkit/internal');
  const environments = tasks.map(({ projectRoot = '.', target }) =>
    getGraphTimeDotEnvForTask(projectRoot, target.target, target.configuration),
  );
  Object.assign(process.env, environments[0]);
  return tasks.filter((_, index) => isDeepStrictEqual(environments[index], environments[0]));
}
