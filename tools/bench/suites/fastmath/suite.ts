import { buildKernel, managedPython } from '@ea/core/toolchain';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { NUMPY } from '../../../../packages/plugin-python/src/versions';
import { TEST_REQUIREMENTS, TORCH } from '../../../../packages/plugin-torch/src/versions';
import { bindNative, runMeasure } from '../../python';
import type { Suite } from '../../suite';

const NUMBA = 'numba==0.68.1';

/** Each peer has an environment of its own, since torch's takes gigabytes and is shared. */
const PEERS = [
  { peer: 'torch', requirements: TEST_REQUIREMENTS, times: 1 },
  { peer: 'Numba', requirements: [NUMPY, NUMBA], times: 1.25 },
];

export const measure: Suite = async (context) => {
  const { sources, scratch } = context;
  const text = readFileSync(join(sources, 'relaxed.ea'), 'utf8');
  writeFileSync(join(scratch, 'exact.ea'), text.replaceAll('// @fastmath\n', ''));
  const builder = await managedPython([NUMPY, NUMBA]);
  for (const source of [join(sources, 'relaxed.ea'), join(scratch, 'exact.ea')]) {
    const build = await bindNative(await buildKernel(source, scratch), scratch, builder);
    await build();
  }

  const results = [];
  for (const { peer, requirements, times } of PEERS) {
    const printed = await runMeasure(await managedPython(requirements), context, peer);
    const tasks = Object.entries(printed as Record<string, Record<string, number>>);
    results.push(...tasks.map(([task, subjects]) => ({ task, subjects, peer, atMost: { times } })));
  }
  return {
    versions: [TORCH, NUMBA].map((each) => each.replace('==', ' ')),
    measurements: results.flatMap(({ task, subjects }) =>
      Object.entries(subjects).map(([subject, nanoseconds]) => ({ task, subject, nanoseconds })),
    ),
    targets: results.map(({ task, peer, atMost }) => ({
      task,
      subject: '@fastmath',
      peer,
      atMost,
    })),
  };
};
