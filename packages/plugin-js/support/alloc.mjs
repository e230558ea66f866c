// The functions by which a caller manages memory.
import { refusal, wrongType } from './elements.mjs';
import { giveBack, newPool, STATE, take } from './heap.mjs';
import { checkLength } from './structs.mjs';

/**
 * @param {string} backend
 * @param {any} Type
 * @param {number} length
 */
export function alloc(backend, Type, length) {
  const size = typeof Type === 'function' ? Type.BYTES_PER_ELEMENT : undefined;
  if (!Number.isInteger(size) || size < 1) {
    throw refusal(wrongType('a class such as Float32Array', Type), 'alloc: `type`');
  }
  checkLength(length, 'alloc: `length`');
  if (backend === 'native') {
    try {
      const array = new Type(length);
      STATE.blocks.set(array, { at: 0, size: 0 });
      return array;
    } catch (cause) {
      throw new RangeError(`alloc: there is no room for ${length * size} bytes`, { cause });
    }
  }
  const heap = (STATE.pool ??= newPool());
  const block = take(heap, length * size, 'alloc');
  const array = new Type(heap.buffer, block.at, length);
  STATE.blocks.set(array, { ...block, heap });
  return array;
}

/** @param {object} array */
export function free(array) {
  const block = STATE.blocks.get(array);
  if (!block) throw new TypeError('free: `array` is not from `alloc`, or has been freed already');
  STATE.blocks.delete(array);
  if (block.heap) giveBack(block.heap, block);
}

/** No memory can shrink, so both are left to the collector. An array that is still held keeps its own. */
export function release() {
  STATE.pool = STATE.scratch = undefined;
}
