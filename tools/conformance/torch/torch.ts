import { managedPython } from '@ea/core/toolchain';
import { join } from 'node:path';
import { TEST_REQUIREMENTS, TORCH } from '../../../packages/plugin-torch/src/versions';
import { running } from '../python/python';

/** With the torch that `npm run test:torch` asks for, or else the pinned one. */
export function torchPython(): Promise<string> {
  const version = process.env.EA_TEST_TORCH;
  return managedPython(
    TEST_REQUIREMENTS.map((each) => (each === TORCH && version ? `torch==${version}` : each)),
  );
}

/** A Python that has torch and pytest. */
export const torch = running(torchPython);

/** Gives inductor an empty cache, and spares it the programs that it builds to probe the CPU. */
export function inductorIn(folder: string): Record<string, string> {
  return {
    TORCHINDUCTOR_CACHE_DIR: join(folder, 'inductor'),
    TORCHINDUCTOR_COMPILE_THREADS: '1',
    TORCHINDUCTOR_VEC_ISA_OK: '1',
  };
}
