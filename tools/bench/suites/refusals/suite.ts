import { run, writeFiles } from '@ea/core/toolchain';
import { join } from 'node:path';
import { buildPackages, ROOT } from '../../packages';
import type { Context, Findings, Measurement } from '../../suite';
import { INPUTS, type Input } from './inputs';

const ROUNDS = 3;
const [SUBJECT, PEER] = ['refusal', 'node -e 0'];

/** How long the `ea` command takes to refuse the largest files that are beyond a limit. */
export async function measure({ scratch }: Context): Promise<Findings> {
  await buildPackages();
  const measurements: Measurement[] = [];
  for (const input of INPUTS) {
    writeFiles(scratch, [{ path: input.name, content: input.text() }]);
    for (let round = 0; round < ROUNDS; round++) {
      const { task } = input;
      measurements.push(
        { task, subject: SUBJECT, nanoseconds: await timed(() => refuse(input, scratch)) },
        { task, subject: PEER, nanoseconds: await timed(() => run(process.execPath, ['-e', '0'])) },
      );
    }
  }
  const atMost = { over: 1e9 };
  return {
    measurements,
    targets: INPUTS.map(({ task }) => ({ task, subject: SUBJECT, peer: PEER, atMost })),
  };
}

async function refuse({ task, name, message }: Input, cwd: string): Promise<void> {
  const args = name === 'k.ea' ? [name, '--lib'] : ['bind', name, '--python'];
  const ea = join(ROOT, 'packages/core/bin/ea.js');
  const { code, stderr } = await run(process.execPath, [ea, ...args], { cwd });
  const [headline = ''] = stderr.split('\n');
  if (code !== 1 || !headline.includes(message)) throw new Error(`${task} gave: ${headline}`);
}

async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = process.hrtime.bigint();
  await work();
  return Number(process.hrtime.bigint() - start);
}
