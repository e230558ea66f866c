import { FAULTS, NO_ARRAY, RECORD, type Code } from '@ea/core';
import { block, call, stringLiteral } from './syntax';

/** The support function that panics for what a guard has stopped. */
export function printFaultFunction(): Code {
  const cases = FAULTS.map(({ code, message }) => {
    const text = message.map((part) => (typeof part === 'string' ? part : `{${part.of}}`)).join('');
    const args = [`record[${RECORD.fault}] != ${code}`, stringLiteral(`{wrapper}: ${text}`)];
    return call('assert!(', args, ');');
  });
  return [
    "/// Panics with the fault in a twin's record. `arrays` has their names, with spaces between.",
    '#[cold]',
    '#[track_caller]',
    block('pub fn raise_fault(wrapper: &str, arrays: &str, record: &[i64])', [
      `let (line, index, length) = (record[${RECORD.line}], record[${RECORD.index}], record[${RECORD.length}]);`,
      `let position = usize::try_from(record[${RECORD.array}] - ${RECORD.lengths}).unwrap_or(usize::MAX);`,
      `let array = arrays.split(' ').nth(position).unwrap_or(${stringLiteral(NO_ARRAY)});`,
      cases,
    ]),
  ];
}
