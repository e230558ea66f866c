import { FAULTS, FILE_STEP, NO_ARRAY, RECORD, type Code } from '@ea/core';
import { block, stringLiteral, template } from './syntax';

export const FAULT_FUNCTION = '$fault';

/** The function that makes an error of what a guard has stopped. */
export function printFaultFunction(): Code {
  const cases = FAULTS.map(({ code, message }) => {
    const parts = message.map((part) => (typeof part === 'string' ? part : { code: part.of }));
    return `${code}: ${template(parts)},`;
  });
  return [
    '/** @type {(wrapper: string, arrays: string[], halves: Uint32Array) => RangeError} */',
    block(`function ${FAULT_FUNCTION}(wrapper, arrays, halves)`, [
      'const record = new BigInt64Array(halves.buffer);',
      `const [place, index, length] = [Number(record[${RECORD.line}]), record[${RECORD.index}], record[${RECORD.length}]];`,
      `const line = String(place % ${FILE_STEP}) + (arrays[Math.floor(place / ${FILE_STEP}) - 1] ?? '');`,
      `const array = arrays[Number(record[${RECORD.array}]) - ${RECORD.lengths}] ?? ${stringLiteral(NO_ARRAY)};`,
      ['const text = {', { indented: cases }, `}[Number(record[${RECORD.fault}])];`],
      'return new RangeError(`${wrapper}: ${text}`);',
    ]),
  ];
}
