import { availableParallelism } from 'node:os';
import { Readable } from 'node:stream';
import type { ExecutorContext, Task as NxTask, TaskGraph } from '@nx/devkit';
import { enterEnvironment } from './environment';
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
