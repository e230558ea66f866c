import { buildKernel, LINKER, runChecked } from '@ea/core/toolchain';
import { join } from 'node:path';
import type { Suite } from '../../suite';

const task = 'dot, 16 elements, from C';

/** Both run the same code on a CPU with AVX2, so they differ only by the jump to it. */
const CPUS = { 'one level': ['x86-64-v3'], dispatched: ['x86-64', 'x86-64-v3'] };

export const measure: Suite = async ({ sources, scratch, kernels }) => {
  const libraries: string[] = [];
  for (const [subject, cpu] of Object.entries(CPUS)) {
    libraries.push((await buildKernel(kernels.source, join(scratch, subject), { cpu })).library);
  }
  const program = join(scratch, 'measure');
  const flags = ['-O2', '-Wall', '-Werror', '-o', program, '-ldl', '-lm'];
  await runChecked('build measure.c', LINKER, [join(sources, 'measure.c'), ...flags]);

  const printed = await runChecked('measure', program, libraries, { env: { EA_CPU: undefined } });
  const times = printed.trim().split('\n').map(Number);
  return {
    measurements: Object.keys(CPUS).map((subject, index) => ({
      task,
      subject,
      nanoseconds: times[index] ?? NaN,
    })),
    targets: [{ task, subject: 'dispatched', peer: 'one level', atMost: { over: 2 } }],
  };
};
