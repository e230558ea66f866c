import { buildKernel, managedPython } from '@ea/core/toolchain';
import { join } from 'node:path';
import { NUMPY } from '../../../../packages/plugin-python/src/versions';
import { bindNative, runMeasure } from '../../python';
import type { Suite, Target } from '../../suite';

const NUMBA = 'numba==0.68.1';

const TARGETS: readonly [task: string, subject: string, peer: string, times: number][] = [
  ['rmsnorm, 20,000 rows of 64', 'native', 'its own loop', 1.15],
  ['rmsnorm, 20,000 rows of 64', 'native', 'guvectorize', 1],
  ['rmsnorm, no stack, native', 'shaped', 'flat', 1.1],
  ['logistic, 20,000 rows of 64', 'two threads', 'one thread', 0.6],
];

export const measure: Suite = async (context) => {
  const { sources, scratch } = context;
  const python = await managedPython([NUMPY, NUMBA]);
  const build = await bindNative(
    await buildKernel(join(sources, 'rows.ea'), scratch),
    scratch,
    python,
  );
  await build();

  const times = (await runMeasure(python, context)) as Record<string, Record<string, number>>;
  return {
    versions: [NUMBA.replace('==', ' ')],
    measurements: Object.entries(times).flatMap(([task, subjects]) =>
      Object.entries(subjects).map(([subject, nanoseconds]) => ({ task, subject, nanoseconds })),
    ),
    targets: TARGETS.map(([task, subject, peer, times]): Target => ({
      task,
      subject,
      peer,
      atMost: { times },
    })),
  };
};
