import { commaList, cString, FAULTS, indented, NO_ARRAY, RECORD, type Code } from '@ea/core';
import { FAULT_ERRORS } from '../faults';

/** The function that sets the error for what a guard has stopped. */
export function printFaultFunction(): Code {
  const cases = FAULTS.map(({ kind, code, message }) => {
    const format = message.map((part) => {
      if (typeof part === 'string') return part;
      return part.of === 'array' ? '%s' : '%lld';
    });
    const details = message.flatMap((part) => {
      if (typeof part === 'string') return [];
      return part.of === 'array' ? 'array' : `(long long)record[${RECORD[part.of]}]`;
    });
    const args = [
      `PyExc_${FAULT_ERRORS[kind]}`,
      cString(`%s: ${format.join('')}`),
      'where',
      ...details,
    ];
    return [
      `if (record[${RECORD.fault}] == ${code}) {`,
      indented(commaList('PyErr_Format(', args, ');', { trailingComma: false })),
      '}',
    ];
  });
  const place = `record[${RECORD.array}]`;
  return [
    'static inline void ea_raise_fault(const char *where, const char *const *arrays, int64_t *record) {',
    indented(
      `const char *array = ${place} ? arrays[${place} - ${RECORD.lengths}] : ${cString(NO_ARRAY)};`,
      cases,
    ),
    '}',
  ];
}
