import {
  cString,
  FAULTS,
  FILE_STEP,
  indented,
  NO_ARRAY,
  RECORD,
  render,
  type FaultKind,
} from '@ea/core';
import { LAYOUT, packed } from './syntax';

export const FAULT_ERRORS: Record<FaultKind, string> = {
  index: 'std::out_of_range',
  division: 'std::domain_error',
  overflow: 'std::overflow_error',
  recursion: 'std::runtime_error',
  lane: 'std::out_of_range',
};

/** A support file with the function that throws for what a guard has stopped, in core's words. */
export function printFaultSupport(): string {
  const line = `record[${RECORD.line}]`;
  const cases = FAULTS.map(({ kind, code, message }, position) => {
    const parts = message.flatMap((part) => {
      if (typeof part === 'string') return cString(part);
      if (part.of === 'line') return [`${line} % ${FILE_STEP}`, 'file'];
      return part.of === 'array' ? 'array' : `record[${RECORD[part.of]}]`;
    });
    const statement = packed(`refuse<${FAULT_ERRORS[kind]}>(`, ['where', '": "', ...parts], ');');
    if (position === FAULTS.length - 1) return statement;
    return [`if (record[${RECORD.fault}] == ${code}) {`, indented(statement), '}'];
  });
  const place = `record[${RECORD.array}]`;
  const code = [
    ['cstdint', 'initializer_list', 'stdexcept'].map((header) => `#include <${header}>`),
    "/** Throws the fault in a twin's record. */",
    '[[noreturn, gnu::cold]] inline void raise_fault(',
    indented(
      'const char* where, std::initializer_list<const char*> arrays, const std::int64_t* record) {',
    ),
    indented(
      `const char* const array = ${place} != 0 ? arrays.begin()[${place} - ${RECORD.lengths}] : ${cString(NO_ARRAY)};`,
      `const char* const file = ${line} < ${FILE_STEP} ? "" : arrays.begin()[${line} / ${FILE_STEP} - 1];`,
      cases,
    ),
    '}',
  ];
  return render(code, LAYOUT);
}
