import { join } from 'node:path';
import { python, ROOT, step, testRequirements } from '../steps.mjs';

/** @returns {Promise<void>} */
export async function demo() {
  const interpreter = await python(testRequirements('python'));
  step('Calling the kernels from Python', interpreter, ['-B', 'examples/kernels/demo/demo.py'], {
    PYTHONPATH: join(ROOT, 'examples/kernels/dist/python'),
  });
}
