// WebAssembly's memory. A page can have only about a hundred memories, so all modules share two:
//
// - The pool holds the arrays of `alloc`. It is `shared`, as growing any other kind empties its views.
// - The scratch serves calls that have no such array. Copying to a plain memory is three times as fast.
//
// Each starts with the stack. Then come blocks, and above those a call's copies.

/**
 * @typedef {object} Heap
 * @property {WebAssembly.Memory} memory
 * @property {boolean} isShared
 * @property {WebAssembly.Global} stackPointer
 * @property {ArrayBuffer} buffer
 * @property {WeakSet<object>} buffers All that it has had.
 * @property {Record<string, any>} views Of the whole buffer, by the name of their type.
 * @property {number} size In bytes.
 * @property {number} top The end of the last block.
 * @property {number} used Nothing from here on has ever been written.
 * @property {Block[]} holes Freed blocks below the top, in order. No two touch.
 * @property {Map<object, WebAssembly.Exports>} instances
 * @property {Function[]} functions Those of the instances, by a kernel's number.
 */

/** @typedef {{ at: number, size: number }} Block */

/** @type {any} */
export const GLOBALS = globalThis;

/**
 * Modules of other versions may be loaded too, so another shape of this needs another key.
 * @type {{ pool?: Heap | undefined, scratch?: Heap | undefined, kernels: number,
 *   blocks: WeakMap<object, Block & { heap?: Heap }> }}
 */
export const STATE = (GLOBALS[Symbol.for('ea.memory.1')] ??= {
  pool: undefined,
  scratch: undefined,
  kernels: 0,
  blocks: new WeakMap(),
});

/** The unit in which a memory grows. */
const PAGE = 65536;

/** The stack grows down from here, so one that overflows traps. */
export const STACK = 64 * PAGE;

/** A kernel's offsets are signed and have 32 bits. */
const MOST = 2 ** 31;

/**
 * Each block starts on a line of the cache.
 * @param {number} size
 */
export function padded(size) {
  return Math.ceil(size / 64) * 64;
}

/**
 * @param {number} maximum In pages.
 * @returns {Heap}
 */
export function newPool(maximum = MOST / PAGE) {
  const initial = STACK / PAGE + 16;
  try {
    return heapIn(new WebAssembly.Memory({ initial, maximum, shared: true }), true);
  } catch (error) {
    // A phone may not have so many addresses to spare.
    if (!(error instanceof RangeError) || maximum / 2 < initial) throw error;
    return newPool(maximum / 2);
  }
}

/**
 * The scratch, with room for so many bytes. One that is too small is replaced and not grown: that
 * would detach its buffer, after which V8 runs every loop over a typed array at half the speed.
 * @param {number} size
 * @param {string} subject
 * @returns {Heap}
 */
export function scratchFor(size, subject) {
  const { scratch } = STATE;
  if (scratch && scratch.top + size <= scratch.size) return scratch;
  for (const room of STACK + size > MOST ? [] : [2 * size + STACK, size]) {
    const pages = Math.ceil(Math.min(STACK + room, MOST) / PAGE);
    try {
      const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
      return (STATE.scratch = heapIn(memory, false));
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
  }
  throw noRoom(subject, size, '');
}

/**
 * @param {string} subject
 * @param {number} size
 * @param {string} taken
 */
function noRoom(subject, size, taken) {
  return new RangeError(
    `${subject}: WebAssembly's memory has no room for ${size} bytes. It holds 2 GiB at most${taken}`,
  );
}

/**
 * @param {WebAssembly.Memory} memory
 * @param {boolean} isShared
 * @returns {Heap}
 */
function heapIn(memory, isShared) {
  const stackPointer = new WebAssembly.Global({ value: 'i32', mutable: true }, STACK);
  const buffers = new WeakSet();
  return {
    memory,
    isShared,
    stackPointer,
    buffers,
    ...viewsOf(memory, buffers),
    top: STACK,
    used: STACK,
    holes: [],
    instances: new Map(),
    functions: [],
  };
}

/**
 * @param {WebAssembly.Memory} memory
 * @param {Heap['buffers']} buffers
 */
function viewsOf({ buffer }, buffers) {
  buffers.add(buffer);
  const types = [
    ...[Int8Array, Uint8Array, Uint8ClampedArray, Int16Array, Uint16Array, Int32Array],
    ...[Uint32Array, BigInt64Array, BigUint64Array, Float32Array, Float64Array],
  ];
  const views = Object.fromEntries(types.map((Type) => [Type.name, new Type(buffer)]));
  return { buffer, views, size: buffer.byteLength };
}

/**
 * Makes room for so many bytes above the top.
 * @param {Heap} heap
 * @param {number} size
 * @param {string} subject
 */
export function reserve(heap, size, subject) {
  const end = heap.top + size;
  if (end > heap.size) {
    const roomy = Math.max(end, Math.min(2 * heap.size, MOST));
    if (end > MOST || !(growTo(heap, roomy) || growTo(heap, end))) {
      throw noRoom(subject, size, `, and \`alloc\` has taken ${heap.top - STACK} bytes`);
    }
  }
  if (end > heap.used) heap.used = end;
}

/**
 * @param {Heap} heap
 * @param {number} size
 */
function growTo(heap, size) {
  try {
    heap.memory.grow(Math.ceil((size - heap.size) / PAGE));
  } catch {
    return false;
  }
  Object.assign(heap, viewsOf(heap.memory, heap.buffers));
  return true;
}

/**
 * @param {Heap} heap
 * @param {number} at
 * @param {number} end
 */
export function clear(heap, at, end) {
  // A shared memory is filled one element at a time.
  heap.views['Float64Array'].fill(0, at / 8, Math.ceil(end / 8));
}

/**
 * A block of zeros, from the first hole that is large enough, or else from the top.
 * @param {Heap} heap
 * @param {number} wanted
 * @param {string} subject
 * @returns {Block}
 */
export function take(heap, wanted, subject) {
  const { holes, used } = heap;
  const size = padded(wanted);
  const hole = holes.find((each) => each.size >= size);
  const at = hole ? hole.at : heap.top;
  if (hole) {
    hole.at += size;
    hole.size -= size;
    if (hole.size === 0) holes.splice(holes.indexOf(hole), 1);
  } else {
    reserve(heap, size, subject);
    heap.top += size;
  }
  clear(heap, at, Math.min(at + size, used));
  return { at, size };
}

/**
 * @param {Heap} heap
 * @param {Block} block
 */
export function giveBack(heap, { at, size }) {
  if (size === 0) return;
  const { holes } = heap;
  let index = holes.findLastIndex((each) => each.at < at) + 1;
  const [before, after] = [holes[index - 1], holes[index]];
  if (after?.at === at + size) {
    size += after.size;
    holes.splice(index, 1);
  }
  if (before && before.at + before.size === at) {
    [at, size] = [before.at, before.size + size];
    holes.splice(--index, 1);
  }
  if (at + size === heap.top) heap.top = at;
  else holes.splice(index, 0, { at, size });
}
