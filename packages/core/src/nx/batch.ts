import { availableParallelism } from 'node:os';
import { Readable } from 'node:stream';
import type { ExecutorContext, Task as NxTask, TaskGraph } from '@nx/devkit';
import { isTaskProcess } from './deferred';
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
  const outcomes: BatchExecutor<Options> = async function* (graph, options, _overrides, context) {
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
  return (graph, ...rest) => {
    const all = outcomes(graph, ...rest);
    return hasOwnHeader(graph) ? printingItself(all) : all;
  };
}

/**
 * Nx opens a batch of one task with that task's header. Its terminal UI and its groups on GitHub
 * show a task's output apart from the batch's.
 */
function hasOwnHeader({ tasks }: TaskGraph): boolean {
  const { NX_TUI: ui, GITHUB_ACTIONS: groups } = process.env;
  return Object.keys(tasks).length === 1 && isTaskProcess() && ui !== 'true' && !groups;
}

/**
 * Nx prints each outcome that is yielded, under a second header, but none that is returned. It
 * awaits what an executor gives it, so `then` returns them, and other callers still get a generator.
 */
function printingItself(outcomes: AsyncGenerator<Outcome>): AsyncGenerator<Outcome> {
  const collect = async (): Promise<Record<string, Outcome['result']>> => {
    const results: Record<string, Outcome['result']> = {};
    for await (const { task, result } of outcomes) {
      process.stdout.write(result.terminalOutput);
      results[task] = result;
    }
    return results;
  };
  const then: ReturnType<typeof collect>['then'] = (...handlers) => collect().then(...handlers);
  return Object.assign(outcomes, { then });
}
