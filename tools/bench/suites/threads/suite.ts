import { buildKernel, managedPython } from '@ea/core/toolchain';
import { join } from 'node:path';
import { NUMPY } from '../../../../packages/plugin-python/src/versions';
import { bindNative, runMeasure } from '../../python';
import type { Suite } from '../../suite';

const task = 'escape_times, 64K points';

export const measure: Suite = async (context) => {
  const python = await managedPython([NUMPY]);
  const source = join(context.sources, '../../../../examples/kernels/fractal.ea');
  const build = await bindNative(
    await buildKernel(source, context.scratch),
    context.scratch,
    python,
  );
  await build();

  const times = (await runMeasure(python, context)) as Record<string, number>;
  return {
    measurements: Object.entries(times).map(([subject, nanoseconds]) => ({
      task,
      subject,
      nanoseconds,
    })),
    targets: [{ task, subject: 'two threads', peer: 'one thread', atMost: { times: 0.6 } }],
  };
};
