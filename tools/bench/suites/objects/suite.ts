import { buildKernel, findCompiler, loadSource, run } from '@ea/core/toolchain';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { candidatesOf } from '../../../../packages/core/src/rewrite/mend';
import { wholeCopy } from '../../../../packages/core/src/rewrite/mend/copy';
import { ROOT } from '../../packages';
import type { Suite } from '../../suite';
import { compare } from './compare';

const FOLDERS = ['tools/conformance/fixtures', 'examples/kernels', 'examples/bias'];
const [subject, peer] = ['ours', "the compiler's own object"];

export const measure: Suite = async ({ scratch }) => {
  const sources = FOLDERS.flatMap((folder) =>
    readdirSync(join(ROOT, folder))
      .filter((name) => name.endsWith('.ea'))
      .map((name) => join(ROOT, folder, name)),
  );
  const timed: { task: string; ours: number; theirs: number }[] = [];
  for (const source of sources) {
    const cwd = join(scratch, basename(source));
    mkdirSync(cwd);
    const reading = loadSource(source);
    // Less the little that the compiler would refuse to read, such as a trailing comma.
    writeFileSync(join(cwd, 'theirs.ea'), wholeCopy(reading));
    if (!(await run(await findCompiler(), ['theirs.ea', '--lib'], { cwd })).ok) {
      console.error(`Left out ${basename(source)}, which the compiler alone cannot build`);
      continue;
    }
    const { module, library } = await buildKernel(source, cwd);
    const mended = candidatesOf(reading).filter(({ flawed }) => flawed);
    for (const each of await compare(module, library, join(cwd, 'theirs.so'))) {
      const task = `${module.name}.${each.name}`;
      if (each.kind === 'timed') timed.push({ task, ...each });
      else if (each.kind === 'differs' && !mended.some(({ name }) => name === each.name))
        throw new Error(`${task} gives other bits than ${peer}`);
      else console.error(`Left out ${task}, which ${each.kind}`);
    }
  }

  const mean = (side: 'ours' | 'theirs'): number =>
    Math.exp(timed.reduce((sum, each) => sum + Math.log(each[side]), 0) / timed.length);
  const task = `geometric mean of ${timed.length} kernels`;
  // Only a kernel that needs explaining is listed by itself.
  const slow = timed.filter(({ ours, theirs }) => ours > 1.25 * theirs);
  return {
    measurements: [{ task, ours: mean('ours'), theirs: mean('theirs') }, ...slow].flatMap(
      ({ task, ours, theirs }) => [
        { task, subject, nanoseconds: ours },
        { task, subject: peer, nanoseconds: theirs },
      ],
    ),
    targets: [
      { task, subject, peer, atMost: { times: 1.03 } },
      ...slow.map(({ task }) => ({ task, subject, peer, atMost: { times: 1.25 } })),
    ],
  };
};
