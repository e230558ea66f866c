import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { writeFiles } from '@ea/core/toolchain';
import { installPackages, timeNx } from '../../installed';
import type { Context, Findings, Measurement } from '../../suite';
import { makeIdleWorkspace } from './peer';

const [FILES, ROUNDS] = [6, 15];
const [SUBJECT, PEER] = ['our tasks', 'tasks that do nothing'];

const CASES = [
  { task: 'bind-python, one body edited', edits: true, daemon: true, cached: 1, times: 1.45 },
  { task: 'bind-python, all cached', edits: false, daemon: true, cached: 3, times: 1.2 },
  {
    task: 'bind-python, all cached, no daemon',
    edits: false,
    daemon: false,
    cached: 3,
    times: 1.5,
  },
];

/** From an edit to a binding, against what Nx needs for the same graph. */
export async function measure({ scratch }: Context): Promise<Findings> {
  const [ours, idle] = [join(scratch, 'ours'), join(scratch, 'idle')];
  const roots = new Map([
    [SUBJECT, ours],
    [PEER, idle],
  ]);
  const version = await installPackages(ours);
  for (let index = 0; index < FILES; index++) save(ours, index, 0);
  makeIdleWorkspace(ours, idle);

  const command = ['run', 'k:bind-python'];
  const measurements: Measurement[] = [];
  try {
    for (const root of roots.values()) await timeNx(root, command, true);
    for (const { task, edits, daemon, cached } of CASES) {
      for (let round = 1; round <= ROUNDS; round++) {
        for (const [subject, root] of roots) {
          // A daemon goes on working after a command, which is not the next one's cost.
          await setTimeout(300);
          if (edits) save(root, 0, round);
          const { nanoseconds, output } = await timeNx(root, command, daemon);
          if (!output.includes(`${cached}/3 hit`))
            throw new Error(`expected ${cached} hits:\n${output}`);
          measurements.push({ task, subject, nanoseconds });
        }
      }
    }
  } finally {
    for (const root of roots.values()) await timeNx(root, ['daemon', '--stop'], true);
  }
  return {
    versions: [`Nx ${version}`],
    measurements,
    targets: CASES.map(({ task, times }) => ({
      task,
      subject: SUBJECT,
      peer: PEER,
      atMost: { times },
    })),
  };
}

/** Two exports, with a constant in one body that differs for each edit. */
function save(root: string, index: number, edit: number): void {
  const content = `export func scale_${index}(x: *f32, out y: *mut f32 [cap: n], n: i32, factor: f32) {
    for i in 0..n { y[i] = x[i] * factor + ${edit}.5 }
}

export func dot_${index}(a: *f32, b: *f32, n: i32) -> f32 {
    let mut total: f32 = 0.0
    for i in 0..n { total = total + a[i] * b[i] }
    return total
}
`;
  writeFiles(root, [{ path: `k/k${index}.ea`, content }]);
}
