// What the engine itself knows of a typed array. A subclass can lie in its properties, and an array
// of another realm is no instance of our classes.

/**
 * @typedef {Int8Array | Uint8Array | Uint8ClampedArray | Int16Array | Uint16Array | Int32Array
 *   | Uint32Array | BigInt64Array | BigUint64Array | Float32Array | Float64Array} View
 */

/** The prototype that all typed arrays share. */
const TYPED_ARRAY = Object.getPrototypeOf(Uint8Array.prototype);

/**
 * One of its getters or methods, as a function that takes the array first.
 * @param {PropertyKey} key
 */
function builtIn(key) {
  const { get, value } = Object.getOwnPropertyDescriptor(TYPED_ARRAY, key) ?? {};
  return Function.prototype.call.bind(get ?? value);
}

/** @type {(value: unknown) => string | undefined} */
export const tagOf = builtIn(Symbol.toStringTag);

/** @type {(array: View) => number} */
export const lengthOf = builtIn('length');

/** @type {(array: View) => number} */
export const sizeOf = builtIn('byteLength');

/** @type {(array: View) => number} */
export const offsetOf = builtIn('byteOffset');

/** @type {(array: View) => ArrayBufferLike} */
export const bufferOf = builtIn('buffer');

/** @type {(target: View, source: View, index?: number) => void} */
export const assign = builtIn('set');

/**
 * Whether its buffer has been transferred, or has shrunk from under it.
 * @param {View} array
 */
export function isDetached(array) {
  try {
    TYPED_ARRAY.at.call(array, 0);
    return false;
  } catch {
    return true;
  }
}
