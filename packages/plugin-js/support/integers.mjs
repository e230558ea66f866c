// Arithmetic on sizes, which have 64 bits where a number has 53.

/**
 * A number if that is exact, and only otherwise a bigint. So `===` and `<` are right for any two.
 * @typedef {number | bigint} Integer
 */

/**
 * @param {Integer} value
 * @returns {Integer}
 */
export function exact(value) {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : value;
}

/** @type {(a: Integer, b: Integer) => Integer} */
export const add = (a, b) =>
  typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a + b)
    ? a + b
    : exact(BigInt(a) + BigInt(b));

/** @type {(a: Integer, b: Integer) => Integer} */
export const sub = (a, b) =>
  typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a - b)
    ? a - b
    : exact(BigInt(a) - BigInt(b));

/** @type {(a: Integer, b: Integer) => Integer} */
export const mul = (a, b) =>
  typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a * b)
    ? a * b
    : exact(BigInt(a) * BigInt(b));

/** @type {(a: Integer, b: Integer) => Integer} */
export const div = (a, b) =>
  typeof a === 'number' && typeof b === 'number' ? (a - (a % b)) / b : exact(BigInt(a) / BigInt(b));

/** @type {(a: Integer, b: Integer) => Integer} */
export const rem = (a, b) =>
  typeof a === 'number' && typeof b === 'number' ? a % b : exact(BigInt(a) % BigInt(b));

/** @type {(a: Integer, b: Integer) => Integer} */
export const min = (a, b) => (a < b ? a : b);

/** @type {(a: Integer, b: Integer) => Integer} */
export const max = (a, b) => (a > b ? a : b);

/**
 * Whether it is beyond an `i64`.
 * @param {Integer} value
 */
export function overflows(value) {
  return typeof value === 'bigint' && BigInt.asIntN(64, value) !== value;
}
