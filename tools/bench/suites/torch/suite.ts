import { bindFiles, buildKernel, managedPython, writeFiles } from '@ea/core/toolchain';
import { language } from '@ea/plugin-torch';
import { compileLibraries, findLibtorch } from '@ea/plugin-torch/native';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TEST_REQUIREMENTS, TORCH } from '../../../../packages/plugin-torch/src/versions';
import { runMeasure } from '../../python';
import type { Measurement, Suite } from '../../suite';

const TASK = 'scale, 16 elements';
const INTO = 'scale_into, 16 elements';
const BUILD = 'building the native library';
const PEER = 'custom_op over ctypes';

export const measure: Suite = async (context) => {
  const { kernels, scratch } = context;
  const python = await managedPython(TEST_REQUIREMENTS);
  await bindFiles([kernels.metadata], language, scratch);

  // A namespace has one back end in a process, so the native one gets another name.
  const source = readFileSync(kernels.source, 'utf8');
  const timeBuild = async (subject: string, text: string): Promise<Measurement> => {
    writeFiles(scratch, [{ path: 'compiled.ea', content: text }]);
    const { metadata } = await buildKernel(join(scratch, 'compiled.ea'), join(scratch, 'lib'));
    await bindFiles([metadata], language, scratch, { native: true });
    const start = performance.now();
    const torch = await findLibtorch(python);
    const built = await withCacheIn(join(scratch, 'cache'), () =>
      compileLibraries(['compiled'], scratch, torch),
    );
    writeFiles(scratch, built);
    return { task: BUILD, subject, nanoseconds: (performance.now() - start) * 1e6 };
  };
  const builds = [
    await timeBuild('the first', source.replaceAll('factor', 'gain')),
    await timeBuild('after an edit', source),
  ];

  const times = (await runMeasure(python, context, kernels.library)) as Record<string, number>[];
  return {
    versions: [TORCH.replace('==', ' ')],
    measurements: [
      ...[TASK, INTO].flatMap((task, index) =>
        Object.entries(times[index] ?? {}).map(([subject, nanoseconds]): Measurement => ({
          task,
          subject,
          nanoseconds,
        })),
      ),
      ...builds,
    ],
    targets: [
      { task: TASK, subject: 'ctypes', peer: PEER, atMost: { times: 1 } },
      { task: TASK, subject: 'native', peer: PEER, atMost: { times: 0.25 } },
      { task: TASK, subject: 'native', peer: 'torch.mul', atMost: { times: 1 } },
      { task: INTO, subject: 'ctypes', peer: 'raw ctypes call', atMost: { over: 20_000 } },
      { task: INTO, subject: 'native', peer: 'raw ctypes call', atMost: { over: 10_000 } },
      { task: BUILD, subject: 'after an edit', peer: 'the first', atMost: { times: 0.25 } },
    ],
  };
};

async function withCacheIn<Result>(folder: string, work: () => Promise<Result>): Promise<Result> {
  const before = process.env.EA_CACHE_DIR;
  process.env.EA_CACHE_DIR = folder;
  try {
    return await work();
  } finally {
    if (before === undefined) delete process.env.EA_CACHE_DIR;
    else process.env.EA_CACHE_DIR = before;
  }
}
