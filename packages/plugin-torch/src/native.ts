import { findPython, type NativeBuilder } from '@ea/core/toolchain';
import { withOperators } from './generate';
import { compileLibraries, compileReporting } from './toolchain/libraries';
import { compileProgram, findLibtorch } from './toolchain/libtorch';
import { TEST_REQUIREMENTS, TORCH } from './versions';

export { compileLibraries, compileProgram, findLibtorch };

/** For `ea bind --pytorch --native`. */
export const buildNative: NativeBuilder = async (modules, folder) => {
  const names = withOperators(modules);
  if (names.length === 0) return [];
  const torch = await findLibtorch(await findPython([TORCH], {}, TEST_REQUIREMENTS));
  return compileReporting(console.error, names, folder, torch);
};
