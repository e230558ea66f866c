import { bindFiles, managedPython, writeFiles } from '@ea/core/toolchain';
import { language } from '@ea/plugin-torch';
import { compileLibraries, findLibtorch } from '@ea/plugin-torch/native';
import { copyFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { TEST_REQUIREMENTS } from '../../../../packages/plugin-torch/src/versions';
import { runMeasure } from '../../python';
import type { Measurement, Suite } from '../../suite';

const TASK = 'scale, 16 elements';
const LARGE = 'scale_into, 1M elements';
const PEER = 'custom_op over ctypes';

export const measure: Suite = async (context) => {
  const { kernels, scratch } = context;
  const python = await managedPython(TEST_REQUIREMENTS);
  const torch = await findLibtorch(python);

  // A namespace has one back end in a process, so the library is bound under two names.
  const twin = join(dirname(kernels.metadata), 'compiled.ea.json');
  copyFileSync(kernels.metadata, twin);
  await bindFiles([kernels.metadata, twin], language, scratch, { native: true });
  writeFiles(scratch, await compileLibraries(['compiled'], scratch, torch));

  const times = (await runMeasure(python, context, kernels.library)) as Record<string, number>[];
  return {
    versions: [`torch ${torch.version}`],
    measurements: [TASK, LARGE].flatMap((task, index) =>
      Object.entries(times[index] ?? {}).map(([subject, nanoseconds]): Measurement => ({
        task,
        subject,
        nanoseconds,
      })),
    ),
    targets: [
      { task: TASK, subject: 'ctypes', peer: PEER, atMost: { times: 1 } },
      { task: TASK, subject: 'native', peer: PEER, atMost: { times: 0.35 } },
      ...['ctypes', 'native'].map((subject) => ({
        task: LARGE,
        subject,
        peer: 'raw ctypes call',
        atMost: { times: 1.02 },
      })),
    ],
  };
};
