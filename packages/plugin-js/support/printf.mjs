// As much of C's `printf` as Eä's `println` uses.
/** @import { Heap } from './heap.mjs' */

/**
 * As `%g` has it: six digits, with no zeros at the end.
 * @param {number} value
 */
function shortly(value) {
  if (Number.isNaN(value)) return 'nan';
  const sign = value < 0 || Object.is(value, -0) ? '-' : '';
  if (!Number.isFinite(value)) return `${sign}inf`;
  const [digits, power] = Math.abs(value).toExponential(5).split('e').map(Number);
  if (power === undefined || (power >= -4 && power < 6)) return sign + Number(`${digits}e${power}`);
  return `${sign}${digits}e${power < 0 ? '-' : '+'}${String(Math.abs(power)).padStart(2, '0')}`;
}

/**
 * @param {Heap} heap
 * @returns {(format: number, args: number) => number}
 */
export function printf(heap) {
  let line = '';
  return (format, args) => {
    const [bytes, view] = [heap.views['Uint8Array'], new DataView(heap.buffer)];
    /** @param {number} at */
    const textAt = (at) => new TextDecoder().decode(bytes.slice(at, bytes.indexOf(0, at)));
    /** @param {number} size */
    const next = (size) => (args = Math.ceil(args / size) * size + size) - size;
    line += textAt(format).replace(/%(l*)([dugs%])/g, (_, long, kind) => {
      if (kind === '%') return kind;
      if (kind === 's') return textAt(view.getUint32(next(4), true));
      if (kind === 'g') return shortly(view.getFloat64(next(8), true));
      const value = long ? view.getBigInt64(next(8), true) : BigInt(view.getInt32(next(4), true));
      return String(kind === 'u' ? BigInt.asUintN(long ? 64 : 32, value) : value);
    });
    if (line.endsWith('\n')) {
      console.log('%s', line.slice(0, -1));
      line = '';
    }
    return 0;
  };
}
