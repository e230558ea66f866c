import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, step } from '../steps.mjs';

/** @returns {Promise<void>} */
export async function demo() {
  const project = join(ROOT, 'examples/kernels');
  const folder = join(project, 'dist/.build/demo-cpp');
  mkdirSync(folder, { recursive: true });
  const program = join(folder, 'demo');
  const args = ['-std=c++20', '-I', join(project, 'dist/cpp'), join(project, 'demo/demo.cpp')];
  if (step('Compiling the C++ demo', 'c++', [...args, '-o', program])) {
    step('Calling the kernels from C++', program, []);
  }
}
