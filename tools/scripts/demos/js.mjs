import { bin, step } from '../steps.mjs';

/** @returns {Promise<void>} */
export async function demo() {
  const args = ['run', 'kernels:native-js', '--output-style=stream'];
  if (step('Compiling the Node addons', bin('nx'), args)) {
    step('Calling the kernels from JavaScript', process.execPath, [
      'examples/kernels/demo/demo.mjs',
    ]);
  }
}
