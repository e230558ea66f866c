// The types of scalars, of an array's elements and of a struct's fields. A typed array would wrap or
// truncate what does not fit without a word.
import { tagOf } from './views.mjs';
/** @import { View } from './views.mjs' */

/**
 * What is wrong with a value. Its text follows the value's name.
 * @typedef {{ error: new (message: string) => Error, text: string }} Flaw
 */

/**
 * @template {View} [Storage=View]
 * @typedef {object} Element
 * @property {string} name As in Eä.
 * @property {string} [layout] Of a struct: a text that is the same wherever it is declared alike.
 * @property {number} size In bytes.
 * @property {number} units How many items of its storage it takes.
 * @property {string} tag The name of its storage.
 * @property {{ new (length: number): Storage & { buffer: ArrayBuffer },
 *   new (buffer: ArrayBufferLike, offset: number, length: number): Storage }} Storage
 * @property {(value: any) => Flaw | undefined} flawOf
 * @property {(view: DataView, at: number) => any} read
 * @property {(view: DataView, at: number, value: any) => void} write
 * @property {Storage[]} spares Memory for small results.
 */

/**
 * A value, for a message.
 * @param {unknown} value
 */
export function describe(value) {
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'string') return 'a string';
  if (typeof value === 'function' || typeof value === 'symbol') return `a ${typeof value}`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return 'a plain array';
  return `of type ${tagOf(value) ?? Object.prototype.toString.call(value).slice(8, -1)}`;
}

/**
 * @param {string} wanted
 * @param {unknown} value
 * @returns {Flaw}
 */
export function wrongType(wanted, value) {
  return { error: TypeError, text: ` must be ${wanted}, but is ${describe(value)}` };
}

/**
 * @param {string} range
 * @param {unknown} value
 * @returns {Flaw}
 */
function outOfRange(range, value) {
  return { error: RangeError, text: ` must fit ${range}, but is ${value}` };
}

/**
 * @param {Flaw} flaw
 * @param {string} subject
 */
export function refusal({ error, text }, subject) {
  return new error(subject + text);
}

/**
 * Throws unless the value is one of that type.
 * @param {unknown} value
 * @param {Element} element
 * @param {string} subject
 */
export function check(value, element, subject) {
  const flaw = element.flawOf(value);
  if (flaw) throw refusal(flaw, subject);
}

/**
 * @template {View} Storage
 * @param {string} name
 * @param {Element<Storage>['Storage'] & { prototype: Storage, BYTES_PER_ELEMENT: number }} Storage
 * @param {Element['flawOf']} flawOf
 * @returns {Element<Storage>}
 */
function primitive(name, Storage, flawOf) {
  const tag = Storage.name;
  const methods = /** @type {any} */ (DataView.prototype);
  const [get, set] = ['get', 'set'].map((verb) => methods[verb + tag.replace('Array', '')]);
  const size = Storage.BYTES_PER_ELEMENT;
  /** @type {Element['read']} */
  const read = (view, at) => get.call(view, at, true);
  /** @type {Element['write']} */
  const write = (view, at, value) =>
    set.call(view, at, tag.startsWith('Big') ? BigInt(value) : value, true);
  return { name, size, units: 1, tag, Storage, flawOf, read, write, spares: [] };
}

/**
 * @param {string} name
 * @param {number} low
 * @param {number} high
 * @returns {Element['flawOf']}
 */
function integers(name, low, high) {
  return (value) => {
    if (!Number.isInteger(value)) return wrongType('an integer', value);
    if (value < low || value > high) return outOfRange(`${name} (${low} to ${high})`, value);
    return undefined;
  };
}

/**
 * A number will do as well, unless it is so large that it may have been rounded.
 * @param {string} name
 * @param {bigint} low
 * @param {bigint} high
 * @returns {Element['flawOf']}
 */
function bigIntegers(name, low, high) {
  return (value) => {
    if (typeof value !== 'bigint' && !Number.isSafeInteger(value)) {
      return wrongType('a bigint or a safe integer', value);
    }
    if (value < low || value > high) return outOfRange(`${name} (${low} to ${high})`, value);
    return undefined;
  };
}

/** Eä's `i8`. */
export const I8 = primitive('i8', Int8Array, integers('i8', -128, 127));

/** Eä's `u8`. */
export const U8 = primitive('u8', Uint8Array, integers('u8', 0, 255));

/** Eä's `i16`. */
export const I16 = primitive('i16', Int16Array, integers('i16', -32768, 32767));

/** Eä's `u16`. */
export const U16 = primitive('u16', Uint16Array, integers('u16', 0, 65535));

/** Eä's `i32`. */
export const I32 = primitive('i32', Int32Array, integers('i32', -(2 ** 31), 2 ** 31 - 1));

/** Eä's `u32`. */
export const U32 = primitive('u32', Uint32Array, integers('u32', 0, 2 ** 32 - 1));

/** Eä's `i64`. */
export const I64 = primitive(
  'i64',
  BigInt64Array,
  bigIntegers('i64', -(2n ** 63n), 2n ** 63n - 1n),
);

/** Eä's `u64`. */
export const U64 = primitive('u64', BigUint64Array, bigIntegers('u64', 0n, 2n ** 64n - 1n));

/** Eä's `f16`, as its bits. */
export const F16 = primitive('f16', Uint16Array, integers('the bits of an f16', 0, 65535));

/** Eä's `f32`. */
export const F32 = primitive('f32', Float32Array, (value) => {
  if (typeof value !== 'number') return wrongType('a number', value);
  const fits = Number.isFinite(Math.fround(value)) || !Number.isFinite(value);
  return fits ? undefined : outOfRange('f32', value);
});

/** Eä's `f64`. */
export const F64 = primitive('f64', Float64Array, (value) =>
  typeof value === 'number' ? undefined : wrongType('a number', value),
);

/**
 * Eä's `bool`. Any byte but 0 is true.
 * @type {Element<Uint8Array>}
 */
export const BOOL = {
  ...primitive('bool', Uint8Array, (value) =>
    typeof value === 'boolean' ? undefined : wrongType('a boolean', value),
  ),
  read: (view, at) => view.getUint8(at) !== 0,
};
