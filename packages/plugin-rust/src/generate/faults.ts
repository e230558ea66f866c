import { FAULTS, NO_ARRAY, RECORD, type Code } from '@ea/core';
import { block, call, stringLiteral } from './syntax';

/** How `CallErrorKind` spells a kind of refusal or fault. */
export function variantOf(kind: string): string {
  return kind.charAt(0).toUpperCase() + kind.slice(1);
}

/** The support function that makes an error of what a guard has stopped. */
export function printFaultFunction(): Code {
  const arms = FAULTS.map(({ kind, code, message }) => {
    const text = message.map((part) => (typeof part === 'string' ? part : `{${part.of}}`)).join('');
    const open = `${code} => CallErrorKind::${variantOf(kind)}.error(format_args!(`;
    return call(open, [stringLiteral(`{wrapper}: ${text}`)], ')),');
  });
  return [
    "/// The fault in a twin's record. `arrays` has their names, with spaces between.",
    '#[cold]',
    block('pub fn fault(wrapper: &str, arrays: &str, record: &[i64]) -> CallError', [
      `let (line, index, length) = (record[${RECORD.line}], record[${RECORD.index}], record[${RECORD.length}]);`,
      `let position = usize::try_from(record[${RECORD.array}] - ${RECORD.lengths}).unwrap_or(usize::MAX);`,
      `let array = arrays.split(' ').nth(position).unwrap_or(${stringLiteral(NO_ARRAY)});`,
      block(`match record[${RECORD.fault}]`, [
        arms,
        'code => unreachable!("no guard has the code {code}"),',
      ]),
    ]),
  ];
}
