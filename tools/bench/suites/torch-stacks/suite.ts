import { bindFiles, buildKernel, managedPython, writeFiles } from '@ea/core/toolchain';
import { language } from '@ea/plugin-torch';
import { compileLibraries, findLibtorch } from '@ea/plugin-torch/native';
import { join } from 'node:path';
import { TEST_REQUIREMENTS, TORCH } from '../../../../packages/plugin-torch/src/versions';
import { runMeasure } from '../../python';
import type { Suite } from '../../suite';

const TASKS = {
  'no stack': 'rmsnorm in PyTorch, 64 elements and no stack',
  rows: 'rmsnorm in PyTorch, 20,000 rows of 64',
  arithmetic: 'a stack that is bound by arithmetic, in PyTorch',
  rmsnorm: 'RMSNorm, forward and backward, [8, 512, 1024]',
  swiglu: 'SwiGLU, forward and backward, [8, 512, 1024]',
};

type Times = Record<string, Record<string, number> | undefined>;

export const measure: Suite = async (context) => {
  const { sources, scratch } = context;
  const python = await managedPython(TEST_REQUIREMENTS);
  const { metadata } = await buildKernel(join(sources, 'layers.ea'), join(scratch, 'lib'));
  await bindFiles([metadata], language, scratch, { native: true });
  writeFiles(scratch, await compileLibraries(['layers'], scratch, await findLibtorch(python)));

  const times = (await runMeasure(python, context)) as Times;
  return {
    versions: [TORCH.replace('==', ' ')],
    measurements: Object.entries(TASKS).flatMap(([key, task]) =>
      Object.entries(times[key] ?? {}).map(([subject, nanoseconds]) => ({
        task,
        subject,
        nanoseconds,
      })),
    ),
    targets: [
      { task: TASKS['no stack'], subject: 'native', peer: 'no shape', atMost: { times: 1.1 } },
      { task: TASKS.rows, subject: 'native', peer: 'its own loop', atMost: { times: 1.15 } },
      {
        task: TASKS.arithmetic,
        subject: 'two threads',
        peer: 'one thread',
        atMost: { times: 0.6 },
      },
      { task: TASKS.rmsnorm, subject: 'native', peer: 'torch eager', atMost: { times: 0.8 } },
      { task: TASKS.swiglu, subject: 'native', peer: 'torch eager', atMost: { times: 0.8 } },
    ],
  };
};
