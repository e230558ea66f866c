// The way of an array into WebAssembly's memory, and back.
import { overlap } from './arrays.mjs';
import { clear, padded } from './heap.mjs';
import { assign, bufferOf, offsetOf, sizeOf, tagOf } from './views.mjs';
/** @import { Heap } from './heap.mjs' */
/** @import { View } from './views.mjs' */

/**
 * What a kernel does with an argument. A `zeroed` or `filled` array is new: the first must start as
 * zeros, and the kernel writes all of the second.
 * @typedef {'scalar' | 'read' | 'written' | 'zeroed' | 'filled'} Use
 */

/**
 * @typedef {object} Copy
 * @property {number} index Of the argument.
 * @property {View} array
 * @property {Use} use
 * @property {number} size In bytes.
 * @property {number} at Its address.
 * @property {Uint8Array | undefined} before What it held, if other threads can see it.
 */

/**
 * Gives each copy a place, from 0 on, and returns the end of the last.
 * @param {readonly Copy[]} copies
 */
export function place(copies) {
  let end = 0;
  for (const copy of copies) {
    copy.at = end;
    end += padded(copy.size);
  }
  for (const copy of copies) {
    if (copy.use !== 'written') continue;
    for (const other of copies) {
      const meets =
        other !== copy && overlap(copy.array, other.array, false, copy.size, other.size);
      if (meets) return placeAsGiven(copies);
    }
  }
  return end;
}

/**
 * The same, but arrays that overlap do so in the same way, so the kernel sees what it would natively.
 * @param {readonly Copy[]} copies
 */
function placeAsGiven(copies) {
  let end = 0;
  for (const buffer of new Set(copies.map(({ array }) => bufferOf(array)))) {
    const own = copies.filter(({ array }) => bufferOf(array) === buffer);
    let [shift, reached] = [0, 0];
    for (const copy of own.sort((a, b) => offsetOf(a.array) - offsetOf(b.array))) {
      const offset = offsetOf(copy.array);
      if (offset >= reached) shift = end - (offset - (offset % 64));
      copy.at = offset + shift;
      reached = Math.max(reached, offset + copy.size);
      end = padded(reached + shift);
    }
  }
  return end;
}

/**
 * @param {Heap} heap
 * @param {Copy} copy
 */
export function copyIn(heap, { array, use, size, at }) {
  if (size === 0 || use === 'filled') return;
  if (use === 'zeroed') return clear(heap, at, at + size);
  const view = heap.views[/** @type {string} */ (tagOf(array))];
  view.set(array, at / view.BYTES_PER_ELEMENT);
}

/**
 * Another thread may be writing other parts of a shared array, so only what changes may go back.
 * @param {Heap} heap
 * @param {Copy} copy
 */
export function remember(heap, copy) {
  const { array, use, size, at } = copy;
  if (use === 'written' && bufferOf(array)[Symbol.toStringTag] === 'SharedArrayBuffer') {
    copy.before = heap.views['Uint8Array'].slice(at, at + size);
  }
}

/**
 * @param {Heap} heap
 * @param {Copy} copy
 */
export function copyOut(heap, { array, use, size, at, before }) {
  if (size === 0 || use === 'read') return;
  if (before) {
    const after = new Uint8Array(heap.buffer, at, size);
    const bytes = new Uint8Array(bufferOf(array), offsetOf(array), size);
    for (let index = 0; index < size; index++) {
      if (after[index] !== before[index]) bytes[index] = /** @type {number} */ (after[index]);
    }
    return;
  }
  const view = heap.views[/** @type {string} */ (tagOf(array))];
  assign(array, new view.constructor(heap.buffer, at, size / view.BYTES_PER_ELEMENT));
}

/**
 * @param {number} index
 * @param {View} array
 * @param {Use} use
 * @returns {Copy}
 */
export function copyFor(index, array, use) {
  return { index, array, use, size: sizeOf(array), at: 0, before: undefined };
}
