import { cFaultArray, cFaultFormats, cIf, commaList, cString, indented, type Code } from '@ea/core';
import { FAULT_ERRORS } from '../faults';

/** The function that sets the error for what a guard has stopped. */
export function printFaultFunction(): Code {
  const cases = cFaultFormats().map(({ kind, condition, format, args }) => {
    const all = [`PyExc_${FAULT_ERRORS[kind]}`, cString(format), ...args];
    return cIf(condition, commaList('PyErr_Format(', all, ');', { trailingComma: false }));
  });
  return [
    'static inline void ea_raise_fault(const char *where, const char *const *arrays, int64_t *record) {',
    indented(`const char *array = ${cFaultArray()};`, cases),
    '}',
  ];
}
