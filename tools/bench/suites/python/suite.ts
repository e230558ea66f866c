import { managedPython, writeFiles } from '@ea/core/toolchain';
import { NUMPY } from '../../../../packages/plugin-python/src/versions';
import { bindNative, runMeasure } from '../../python';
import { LENGTHS, type Measurement, type Suite, type Target } from '../../suite';
import { chart } from './chart';
import { bindByCompiler, peerBuilds } from './peers';

const REQUIREMENTS = [NUMPY, 'cffi==2.1.1', 'nanobind==3.1.0', 'pybind11==3.1.0'];
const BUILD = 'building the extension';
const BUILD_ROUNDS = 2;

const TARGETS: readonly (readonly [task: string, subject: string, peer: string, times: number])[] =
  [
    ['dot, 16 elements', 'native', 'nanobind', 0.35],
    ['dot, 16 elements', 'native', 'hand-written C', 1.5],
    ['dot, 16 elements', 'ctypes', "the compiler's binding", 0.4],
    ['scale, 16 elements', 'native', 'NumPy', 0.35],
    ['matmul, 16 elements', 'native', 'nanobind', 0.3],
    ['scale, 1M elements', 'native', 'NumPy', 1.1],
    ['scale, 1M elements', 'ctypes', 'NumPy', 1.1],
    ['scale_into, 1M elements', 'native', 'bare call', 1.02],
    [BUILD, 'native', 'nanobind', 0.1],
  ];

/** It is the same at any length, and a large call would drown it in noise. */
const FIXED_COST: Target = {
  task: 'scale_into, 16 elements',
  subject: 'ctypes',
  peer: 'bare call',
  atMost: { over: 2000 },
};

interface Printed {
  readonly python: string;
  readonly times: readonly (Omit<Measurement, 'task'> & { call: string; length: number })[];
}

export const measure: Suite = async (context) => {
  const python = await managedPython(REQUIREMENTS);
  const builds = {
    native: await bindNative(context.kernels, context.scratch, python),
    ...(await peerBuilds(python, context)),
  };
  const buildTimes = await timeBuilds(builds);
  await bindByCompiler(context);

  const printed = (await runMeasure(python, context, context.kernels.library)) as Printed;
  const dots = printed.times.filter(({ call }) => call === 'dot');
  const title = 'Time of one dot(a, b) from Python, against the length of the arrays';
  writeFiles(context.docs, [{ path: 'benchmarks.svg', content: chart(title, dots) }]);

  const callTimes = printed.times.flatMap(({ call, length, ...rest }) => {
    const label = LENGTHS.get(length);
    return label ? [{ task: `${call}, ${label} elements`, ...rest }] : [];
  });
  return {
    versions: [`Python ${printed.python}`, ...REQUIREMENTS.map((each) => each.replace('==', ' '))],
    measurements: [...callTimes, ...buildTimes],
    targets: [
      ...TARGETS.map(([task, subject, peer, times]): Target => ({
        task,
        subject,
        peer,
        atMost: { times },
      })),
      FIXED_COST,
    ],
  };
};

async function timeBuilds(builds: Record<string, () => Promise<unknown>>): Promise<Measurement[]> {
  const times: Measurement[] = [];
  for (let round = 0; round < BUILD_ROUNDS; round++) {
    for (const [subject, build] of Object.entries(builds)) {
      const start = performance.now();
      await build();
      times.push({ task: BUILD, subject, nanoseconds: (performance.now() - start) * 1e6 });
    }
  }
  return times;
}
