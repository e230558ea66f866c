import { bindFiles, cxxCommand, runChecked } from '@ea/core/toolchain';
import { language } from '@ea/plugin-cpp';
import { join } from 'node:path';
import type { Suite } from '../../suite';

/** The wrappers against the function pointers that they call. The program counts allocations too. */
export const measure: Suite = async ({ sources, scratch, kernels }) => {
  await bindFiles([kernels.metadata], language, scratch);
  const [compiler, ...own] = cxxCommand();
  const program = join(scratch, 'bench');
  const args = ['-std=c++20', '-O2', '-I', scratch, join(sources, 'bench.cpp'), '-o', program];
  await runChecked('compile the benchmark', compiler, [...own, ...args]);
  const version = await runChecked('name the compiler', compiler, [...own, '--version']);

  const lines = (await runChecked('run the benchmark', program, [])).trim().split('\n');
  return {
    versions: version.split('\n', 1),
    measurements: lines.map((line) => {
      const [task = '', subject = '', time] = line.split('\t');
      return { task, subject, nanoseconds: Number(time) };
    }),
    targets: [
      { task: 'dot, 16 elements', subject: 'wrapper', peer: 'bare pointer', atMost: { over: 3 } },
    ],
  };
};
