// Calling a kernel as WebAssembly. A module is compiled when it is first called.
import { copyFor, copyIn, copyOut, place, remember } from './copies.mjs';
import { padded, reserve, scratchFor, STACK, STATE, take } from './heap.mjs';
import { bufferOf, offsetOf } from './views.mjs';
/** @import { Copy, Use } from './copies.mjs' */
/** @import { Heap } from './heap.mjs' */
/** @import { View } from './views.mjs' */

/**
 * @typedef {object} Wasm
 * @property {string} base64
 * @property {number} memoryFlags The place of the byte that says whether its memory is shared.
 * @property {number} dataSize The bytes that its constants take.
 * @property {number} tableSize
 * @property {(heap: Heap) => (format: number, args: number) => number} [printf]
 */

/**
 * @param {Wasm} wasm
 * @param {Heap} heap
 * @param {string} subject
 */
function instantiate(wasm, heap, subject) {
  const text = atob(wasm.base64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  bytes[wasm.memoryFlags] = heap.isShared ? 3 : 1;
  const module = new WebAssembly.Module(bytes);
  const table = new WebAssembly.Table({ element: 'anyfunc', initial: wasm.tableSize + 1 });
  const env = {
    memory: heap.memory,
    __memory_base: take(heap, wasm.dataSize, subject).at,
    __stack_pointer: heap.stackPointer,
    __indirect_function_table: table,
    __table_base: 1,
    /** @type {(callee: number, argument: number, room: bigint) => number} */
    __ea_attempt(callee, argument, room) {
      // Only the engine knows when its own stack is full, and a recursion asks it this way.
      try {
        table.get(callee)(argument, room);
        return 1;
      } catch (error) {
        if (error instanceof WebAssembly.RuntimeError) throw error;
        return 0;
      }
    },
    ...(wasm.printf && { printf: wasm.printf(heap) }),
  };
  const { exports } = new WebAssembly.Instance(module, { env });
  /** @type {Function | undefined} */ (exports['__wasm_apply_data_relocs'])?.();
  heap.instances.set(wasm, exports);
  return exports;
}

/**
 * Whether the array lies in the pool.
 * @param {View} array
 * @param {Heap} pool
 */
function isResident(array, pool) {
  if (offsetOf(array) < STACK) return false;
  const buffer = bufferOf(array);
  return buffer === pool.buffer || pool.buffers.has(buffer);
}

/**
 * A function that takes typed arrays in place of the kernel's pointers.
 * @param {Wasm} wasm
 * @param {string} symbol
 * @param {string} subject
 * @param {readonly Use[]} uses
 * @returns {(...args: any[]) => any}
 */
export function wasmKernel(wasm, symbol, subject, uses) {
  const number = STATE.kernels++;
  /** @param {Heap} heap */
  const find = (heap) => {
    const exports = heap.instances.get(wasm) ?? instantiate(wasm, heap, subject);
    return (heap.functions[number] = /** @type {Function} */ (exports[symbol]));
  };
  return (...args) => {
    const { pool } = STATE;
    /** @type {Heap | undefined} */
    let heap;
    /** @type {Copy[] | undefined} */
    let copies;
    for (let index = 0; index < uses.length; index++) {
      const use = /** @type {Use} */ (uses[index]);
      if (use === 'scalar') continue;
      if (pool && isResident(args[index], pool)) {
        heap = pool;
        args[index] = offsetOf(args[index]);
      } else {
        (copies ??= []).push(copyFor(index, args[index], use));
      }
    }
    const size = copies ? place(copies) : 0;
    heap ??= scratchFor(size + padded(wasm.dataSize), subject);
    const kernel = heap.functions[number] ?? find(heap);
    if (!copies) return run(heap, kernel, args);

    reserve(heap, size, subject);
    for (const copy of copies) {
      args[copy.index] = copy.at += heap.top;
      copyIn(heap, copy);
    }
    for (const copy of copies) remember(heap, copy);
    const returned = run(heap, kernel, args);
    for (const copy of copies) copyOut(heap, copy);
    return returned;
  };
}

/**
 * @param {Heap} heap
 * @param {Function} kernel
 * @param {unknown[]} args
 */
function run(heap, kernel, args) {
  try {
    return kernel(...args);
  } catch (error) {
    heap.stackPointer.value = STACK;
    throw error;
  }
}
