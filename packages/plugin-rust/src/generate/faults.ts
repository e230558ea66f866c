import { FAULTS, FILE_STEP, NO_ARRAY, RECORD, type Code } from '@ea/core';
import { block, call, stringLiteral } from './syntax';

/** How `CallErrorKind` spells a kind of refusal or fault. */
export function variantOf(kind: string): string {
  return kind.charAt(0).toUpperCase() + kind.slice(1);
}

/** The support function that makes an error of what a guard has stopped. */
export function printFaultFunction(): Code {
  const step = FILE_STEP.toLocaleString('en').replaceAll(',', '_');
  const arms = FAULTS.map(({ kind, code, message }) => {
    const text = message.map((part) => (typeof part === 'string' ? part : `{${part.of}}`)).join('');
    const open = `${code} => CallErrorKind::${variantOf(kind)}.error(format_args!(`;
    return call(open, [stringLiteral(`{wrapper}: ${text}`)], ')),');
  });
  return [
    "/// The fault in a twin's record. `arrays` has their names, with `|` between.",
    '#[cold]',
    block('pub fn fault(wrapper: &str, arrays: &str, record: &[i64]) -> CallError', [
      "let name = |position: i64| arrays.split('|').nth(usize::try_from(position).ok()?);",
      `let (index, length) = (record[${RECORD.index}], record[${RECORD.length}]);`,
      `let array = name(record[${RECORD.array}] - ${RECORD.lengths}).unwrap_or(${stringLiteral(NO_ARRAY)});`,
      `let file = name(record[${RECORD.line}] / ${step} - 1).unwrap_or_default();`,
      `let line = format!("{}{file}", record[${RECORD.line}] % ${step});`,
      block(`match record[${RECORD.fault}]`, [
        arms,
        'code => unreachable!("no guard has the code {code}"),',
      ]),
    ]),
  ];
}
