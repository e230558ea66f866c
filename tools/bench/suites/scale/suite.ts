import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { runChecked } from '@ea/core/toolchain';
import type { Context, Findings, Measurement, Target } from '../../suite';
import { install, type Workspace } from './workspace';

const [FEW, MANY] = [20, 200];
const BIND = ['run-many', '-t', 'bind-python'];
const UNBATCHED = 'a process per task';

const projects = (count: number): string => `${count} projects`;
const cold = (count: number): string => `cold bind-python, ${projects(count)}`;
const inference = (count: number): string => `inference per project, ${projects(count)}`;

export async function measure({ sources, scratch }: Context): Promise<Findings> {
  const workspace = await install(scratch);
  const infer = async (files: readonly string[]): Promise<number> => {
    const args = [join(sources, 'infer.mjs'), ...files];
    return Number(await runChecked('time inference', process.execPath, args, { cwd: scratch }));
  };

  const measurements: Measurement[] = [];
  // The larger runs are long enough to even out the noise themselves.
  for (const count of [FEW, MANY, FEW, FEW]) {
    const files = workspace.fill(count);
    measurements.push(...(await timeCommands(workspace, count)));
    for (let round = 0; round < 5; round++) {
      const task = inference(count);
      measurements.push(
        { task, subject: 'every plugin', nanoseconds: (await infer(files)) / count },
        { task, subject: 'with no kernels', nanoseconds: (await infer([])) / count },
      );
    }
  }
  return { versions: [`Nx ${workspace.nxVersion}`], measurements, targets: targets() };
}

async function timeCommands(workspace: Workspace, count: number): Promise<Measurement[]> {
  workspace.cool();
  const unbatched = await workspace.time(...BIND, '--batch=false');
  const expected = workspace.bindings();
  workspace.cool();
  const batched = await workspace.time(...BIND);
  if (!isDeepStrictEqual(workspace.bindings(), expected)) {
    throw new Error('a batch gave other bindings than single tasks');
  }
  const cached = await workspace.time(...BIND);
  const graph = await workspace.time('show', 'projects');

  const subject = projects(count);
  return [
    { task: cold(count), subject: UNBATCHED, nanoseconds: unbatched },
    { task: cold(count), subject: 'batches', nanoseconds: batched },
    { task: 'cold bind-python, per project', subject, nanoseconds: batched / count },
    { task: 'cached bind-python, per project', subject, nanoseconds: cached / count },
    { task: 'nx show projects', subject, nanoseconds: graph },
  ];
}

function targets(): Target[] {
  return [
    ...[FEW, MANY].flatMap((count): Target[] => [
      { task: cold(count), subject: 'batches', peer: UNBATCHED, atMost: { times: 0.5 } },
      {
        task: inference(count),
        subject: 'every plugin',
        peer: 'with no kernels',
        atMost: { over: 1e6 },
      },
    ]),
    // Growth is no worse than linear if a project costs no more among many than among few.
    ...['cold', 'cached'].map((state) => ({
      task: `${state} bind-python, per project`,
      subject: projects(MANY),
      peer: projects(FEW),
      atMost: { times: 1 },
    })),
  ];
}
