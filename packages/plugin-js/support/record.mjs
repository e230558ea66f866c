// The record in which a guarded kernel is told its arrays' lengths, and says what stopped it.
/** @import { Integer } from './integers.mjs' */

/**
 * By their number of places. Each place is an `i64`, in two halves.
 * @type {Uint32Array[]}
 */
const RECORDS = [];

/** @param {readonly Integer[]} values None is negative, or beyond a number. */
export function record(values) {
  const halves = (RECORDS[values.length] ??= new Uint32Array(2 * values.length));
  for (let place = 0; place < values.length; place++) {
    const value = Number(values[place]);
    halves[2 * place] = value;
    halves[2 * place + 1] = value / 2 ** 32;
  }
  return halves;
}
