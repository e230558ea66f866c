import { bindFiles, cxxCommand, runChecked } from '@ea/core/toolchain';
import { language } from '@ea/plugin-cpp';
import { join } from 'node:path';
import { measureProgram } from '../../compiled';
import type { Suite } from '../../suite';

/** The wrappers against the function pointers that they call. The program counts allocations too. */
export const measure: Suite = async ({ sources, scratch, kernels }) => {
  await bindFiles([kernels.metadata], language, scratch);
  const [compiler, ...own] = cxxCommand();
  const program = join(scratch, 'bench');
  const args = ['-std=c++20', '-O2', '-I', scratch, join(sources, 'bench.cpp'), '-o', program];
  await runChecked('compile the benchmark', compiler, [...own, ...args]);
  const version = await runChecked('name the compiler', compiler, [...own, '--version']);

  const findings = await measureProgram((length) =>
    runChecked('run the benchmark', program, [length]),
  );
  return { ...findings, versions: version.split('\n', 1) };
};
