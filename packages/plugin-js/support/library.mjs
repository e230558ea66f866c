// Choosing a back end. Both take the same arguments, and leave every check to the binding.
import { GLOBALS } from './heap.mjs';
import { loadNative } from './native.mjs';
import { wasmKernel } from './wasm.mjs';
/** @import { Use } from './copies.mjs' */
/** @import { Native } from './native.mjs' */
/** @import { Wasm } from './wasm.mjs' */

/**
 * @typedef {object} Library
 * @property {'native' | 'wasm'} backend
 * @property {(symbol: string, subject: string, uses: readonly Use[]) => (...args: any[]) => any} kernel
 */

/**
 * @param {string} name The module's.
 * @param {Native} native
 * @param {Wasm | undefined} wasm
 * @returns {Library}
 */
export function load(name, native, wasm) {
  const { process } = GLOBALS;
  const wanted = process?.env?.EA_BACKEND ?? '';
  if (!['', 'native', 'wasm'].includes(wanted)) {
    throw new Error(`EA_BACKEND must be \`native\` or \`wasm\`, but is ${JSON.stringify(wanted)}`);
  }
  try {
    if (wanted !== 'wasm') {
      const kernels = loadNative(native, process);
      return { backend: 'native', kernel: (symbol) => /** @type {any} */ (kernels[symbol]) };
    }
  } catch (error) {
    if (wanted || !wasm) {
      const why = wanted ? 'EA_BACKEND is `native`' : 'there is no WebAssembly';
      const advice = 'run `ea bind --js --native` (or the `native-js` target)';
      const text = `${why}, but \`${name}\` has no addon that fits; ${advice}.`;
      throw new Error(`${text}\n${/** @type {Error} */ (error).message}`, { cause: error });
    }
  }
  if (!wasm)
    throw new Error(`EA_BACKEND is \`wasm\`, but \`${name}\` was bound without its source`);
  return { backend: 'wasm', kernel: (...details) => wasmKernel(wasm, ...details) };
}
