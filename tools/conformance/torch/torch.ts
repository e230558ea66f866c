import { managedPython } from '@ea/core/toolchain';
import { TEST_REQUIREMENTS } from '../../../packages/plugin-torch/src/versions';
import { running } from '../python/python';

export function torchPython(): Promise<string> {
  return managedPython(TEST_REQUIREMENTS);
}

/** A Python that has torch and pytest. */
export const torch = running(torchPython);
