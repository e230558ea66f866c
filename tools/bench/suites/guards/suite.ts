import { buildKernel, managedPython, runChecked } from '@ea/core/toolchain';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { NUMPY } from '../../../../packages/plugin-python/src/versions';
import { bindNative, runMeasure } from '../../python';
import type { Suite } from '../../suite';

const SCIPY = 'scipy==1.17.1';
const OF_THE_MEAN = ['CSR product', 'histogram', 'embedding'];
const MEAN = 'geometric mean of the first three';
const TARGETS: Readonly<Record<string, number>> = {
  [MEAN]: 1.15,
  'embedding bag': 1.4,
  'radix sort': 1.4,
};

interface Printed {
  readonly times: Readonly<Record<string, Readonly<Record<string, number>>>>;
  readonly scipy: string;
}

export const measure: Suite = async (context) => {
  const { sources, scratch } = context;
  const python = await managedPython([NUMPY, SCIPY]);
  // Marked `@unchecked`, the same kernels go through the same wrappers, but to the exports.
  const text = readFileSync(join(sources, 'guarded.ea'), 'utf8');
  writeFileSync(join(scratch, 'unguarded.ea'), text.replace(/^export/gm, '// @unchecked\nexport'));
  for (const source of [join(sources, 'guarded.ea'), join(scratch, 'unguarded.ea')]) {
    const build = await bindNative(await buildKernel(source, scratch), scratch, python);
    await build();
  }
  await runChecked('build the Rust peer', 'cargo', ['build', '--release'], {
    cwd: sources,
    env: { CARGO_TARGET_DIR: scratch, RUSTFLAGS: '-Ctarget-cpu=native' },
  });

  const rust = join(scratch, 'release/libsafe.so');
  const { times, scipy } = (await runMeasure(python, context, rust)) as Printed;
  const mean = (subject: string): number =>
    OF_THE_MEAN.reduce((all, task) => all * (times[task]?.[subject] ?? NaN), 1) **
    (1 / OF_THE_MEAN.length);
  const all = { ...times, [MEAN]: { guarded: mean('guarded'), unguarded: mean('unguarded') } };
  return {
    versions: [`SciPy ${scipy}`],
    measurements: Object.entries(all).flatMap(([task, subjects]) =>
      Object.entries(subjects).map(([subject, nanoseconds]) => ({ task, subject, nanoseconds })),
    ),
    targets: Object.keys(all).map((task) => ({
      ...{ task, subject: 'guarded', peer: 'unguarded' },
      atMost: { times: TARGETS[task] ?? 1.25 },
    })),
  };
};
