import { runChecked, writeFiles } from '@ea/core/toolchain';
import { join } from 'node:path';
import { buildPackages } from '../../packages';
import type { Context, Findings } from '../../suite';

const [FEW, MANY] = [1000, 10_000];
const STAGES = ['metadata', 'python', 'rust', 'c', 'cpp', 'cmake', 'torch'];
const ROUNDS = 2;

/** A recorded figure, rounded down: this suite gave 1,265 MiB for the first release, on Node 20. */
const RELEASED = {
  task: 'cpp, memory',
  subject: '10,000 exports, as recorded for the first release',
  bytes: 1.2e9,
};

const exportsOf = (count: number): string => `${count.toLocaleString('en')} exports`;

function source(count: number): string {
  const kernel = (index: number): string => `// Kernel ${index}.
export func scale${index}(x: *f32, n: i32, k: f32, out y: *mut f32 [cap: n]) {
    for i in 0..n { y[i] = x[i] * k }
}
`;
  return Array.from({ length: count }, (_, index) => kernel(index)).join('\n');
}

/** How the cost of each stage grows with a module. Each run has a process, and so a heap, of its own. */
export async function measure({ sources, scratch }: Context): Promise<Findings> {
  await buildPackages();
  writeFiles(
    scratch,
    [FEW, MANY].map((count) => ({ path: `k${count}.ea`, content: source(count) })),
  );

  const runs: { stage: string; subject: string; nanoseconds: number; bytes: number }[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    for (const stage of STAGES) {
      for (const count of [FEW, MANY]) {
        const args = [join(sources, 'stage.mjs'), stage, `k${count}.ea`];
        const printed = await runChecked(`run ${stage}`, process.execPath, args, { cwd: scratch });
        const [nanoseconds = NaN, bytes = NaN] = printed.split(' ').map(Number);
        runs.push({ stage, subject: exportsOf(count), nanoseconds, bytes });
      }
    }
  }
  return {
    measurements: runs.map((each) => ({ ...each, task: `${each.stage}, time` })),
    memory: [
      ...runs
        .slice(0, runs.length / ROUNDS)
        .map((each) => ({ ...each, task: `${each.stage}, memory` })),
      RELEASED,
    ],
    targets: [
      ...STAGES.flatMap((stage) =>
        ['time', 'memory'].map((what) => ({
          task: `${stage}, ${what}`,
          subject: exportsOf(MANY),
          peer: exportsOf(FEW),
          atMost: { times: 12 },
        })),
      ),
      {
        task: RELEASED.task,
        subject: exportsOf(MANY),
        peer: RELEASED.subject,
        atMost: { times: 0.5 },
      },
    ],
  };
}
