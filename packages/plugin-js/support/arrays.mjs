// A call's arrays. Only the functions that accept an argument may run a caller's code, such as a
// getter, and they all come first. So no array can shrink between its checks and the kernel.
import { refusal, wrongType } from './elements.mjs';
import { assign, bufferOf, isDetached, lengthOf, offsetOf, sizeOf, tagOf } from './views.mjs';
/** @import { Element } from './elements.mjs' */
/** @import { Integer } from './integers.mjs' */
/** @import { View } from './views.mjs' */

/**
 * Accepts a typed array.
 * @template {View} Storage
 * @param {any} value
 * @param {Element<Storage>} element
 * @param {string} subject
 * @returns {Storage}
 */
export function typed(value, element, subject) {
  if (tagOf(value) === element.tag && lengthOf(value) > 0) return value;
  return unusual(value, element, subject, '');
}

/**
 * Accepts that, or makes one of a plain array.
 * @template {View} Storage
 * @param {any} value
 * @param {Element<Storage>} element
 * @param {string} subject
 * @returns {Storage}
 */
export function typedOrPlain(value, element, subject) {
  if (tagOf(value) === element.tag && lengthOf(value) > 0) return value;
  if (Array.isArray(value)) return fromItems(value, element, subject);
  return unusual(value, element, subject, ' or a plain array');
}

/**
 * What is left: an empty array, a canvas's pixels, or a mistake.
 * @param {any} value
 * @param {Element} element
 * @param {string} subject
 * @param {string} alternative
 */
export function unusual(value, { name, tag }, subject, alternative) {
  const given = tagOf(value);
  if (given !== tag && !(given === 'Uint8ClampedArray' && name === 'u8')) {
    throw refusal(wrongType(`${tag[0] === 'I' ? 'an' : 'a'} ${tag}${alternative}`, value), subject);
  }
  if (lengthOf(value) === 0 && isDetached(value)) {
    throw new TypeError(`${subject} has lost its memory, as its buffer was transferred or shrunk`);
  }
  return value;
}

/**
 * @template {View} Storage
 * @param {readonly unknown[]} items
 * @param {Element<Storage>} element
 * @param {string} subject
 */
export function fromItems(items, element, subject) {
  const { length } = items;
  const array = zeros(element, length, subject);
  const isBig = typeof array[0] === 'bigint';
  const view = element.layout ? new DataView(array.buffer) : undefined;
  for (let index = 0; index < length; index++) {
    const item = /** @type {any} */ (items[index]);
    const flaw = element.flawOf(item);
    if (flaw) throw refusal(flaw, `${subject}[${index}]`);
    if (view) element.write(view, index * element.size, item);
    else array[index] = isBig ? BigInt(item) : item;
  }
  return array;
}

/**
 * @template {View} Storage
 * @param {Element<Storage>} element
 * @param {Integer} length
 * @param {string} subject
 */
export function zeros(element, length, subject) {
  try {
    return new element.Storage(Number(length) * element.units);
  } catch (cause) {
    throw new RangeError(`${subject} cannot be allocated with ${length} elements`, { cause });
  }
}

/** V8 keeps an array of up to this many bytes among its objects, and is slow to give its address. */
const SMALL = 64;

/**
 * Zeros for an out. There may be more, and they may be used again, so only `result` is returned.
 * @template {View} Storage
 * @param {Element<Storage>} element
 * @param {Integer} length
 * @param {number} slot Another for each out of one call.
 * @param {string} subject
 * @returns {Storage}
 */
export function out(element, length, slot, subject) {
  if (Number(length) * element.size > SMALL) return zeros(element, length, subject);
  const spare = (element.spares[slot] ??= zeros(element, Math.ceil(SMALL / element.size), subject));
  const zero = typeof spare[0] === 'bigint' ? 0n : 0;
  for (let index = Number(length) * element.units; index-- > 0;) spare[index] = zero;
  return spare;
}

/**
 * The start of an out, as an array that has its buffer to itself.
 * @template {View} Storage
 * @param {Storage} array
 * @param {Element<Storage>} element
 * @param {Integer} length
 * @returns {any}
 */
export function result(array, element, length) {
  const units = Number(length) * element.units;
  if (Number(length) * element.size > SMALL) {
    return units === array.length ? array : array.slice(0, units);
  }
  const copy = new element.Storage(units);
  for (let index = 0; index < units; index++) copy[index] = /** @type {any} */ (array[index]);
  return copy;
}

/**
 * The start of a caller's array, in the same memory.
 * @template {View} Storage
 * @param {Storage} array
 * @param {Element<Storage>} element
 * @param {Integer} length
 * @returns {Storage}
 */
export function start(array, element, length) {
  const units = Number(length) * element.units;
  if (units === lengthOf(array) && tagOf(array) === element.tag) return array;
  return new element.Storage(bufferOf(array), offsetOf(array), units);
}

/**
 * Whether two arrays would share a byte if they had one buffer.
 * @param {View} a
 * @param {View} b
 * @param {boolean} unlessSame Two that start at the same place do not count.
 * @param {Integer} aSize
 * @param {Integer} bSize
 */
function meet(a, b, unlessSame, aSize, bSize) {
  const distance = offsetOf(b) - offsetOf(a);
  if (aSize === 0 || bSize === 0 || (unlessSame && distance === 0)) return false;
  return distance < aSize && -distance < bSize;
}

/**
 * Whether two arrays share a byte, or so many bytes at their starts do.
 * @param {View} a
 * @param {View} b
 * @param {Integer} aSize
 * @param {Integer} bSize
 */
export function overlap(a, b, unlessSame = false, aSize = sizeOf(a), bSize = sizeOf(b)) {
  return meet(a, b, unlessSame, aSize, bSize) && bufferOf(a) === bufferOf(b);
}

/**
 * The same, and also if nobody can tell: two SharedArrayBuffers may be one memory.
 * @param {View} a
 * @param {View} b
 */
export function mayOverlap(a, b, unlessSame = false) {
  if (!meet(a, b, unlessSame, sizeOf(a), sizeOf(b))) return false;
  const [one, other] = [bufferOf(a), bufferOf(b)];
  const plain = ArrayBuffer.prototype;
  if (one === other) return true;
  return Object.getPrototypeOf(one) !== plain && Object.getPrototypeOf(other) !== plain;
}

/**
 * @template {View} Storage
 * @param {Storage} array
 * @param {Element<Storage>} element
 * @returns {Storage}
 */
export function copyOf(array, element) {
  const copy = new element.Storage(lengthOf(array));
  assign(copy, array);
  return copy;
}

/**
 * What lies at that byte of an array.
 * @param {View} array
 * @param {number} offset
 * @param {Element} element
 * @returns {Integer}
 */
export function fieldOf(array, offset, element) {
  return element.read(new DataView(bufferOf(array), offsetOf(array)), offset);
}

/**
 * An out's one element.
 * @param {View} array
 * @param {Element} element
 * @returns {any}
 */
export function first(array, element) {
  return element.layout || element.name === 'bool' ? fieldOf(array, 0, element) : array[0];
}
