import { FAULTS, FILE_STEP, indented, NO_ARRAY, RECORD, render, type FaultKind } from '@ea/core';
import { LAYOUT, raise, string } from './syntax';

export const FAULT_ERRORS: Record<FaultKind, string> = {
  index: 'IndexError',
  division: 'ZeroDivisionError',
  overflow: 'OverflowError',
  recursion: 'RecursionError',
  lane: 'IndexError',
};

/** The helpers that make a twin's record and read it, by name. Core gives its layout and its words. */
export function recordHelpers(): Record<string, string> {
  const cases = FAULTS.map(({ kind, code, message }) => {
    const parts = message.map((part) => (typeof part === 'string' ? part : { code: part.of }));
    const statement = raise(FAULT_ERRORS[kind], [{ code: 'where' }, ': ', ...parts]);
    return [`if record[${RECORD.fault}] == ${code}:`, indented(statement)];
  });
  const place = `record[${RECORD.array}]`;
  const zeros = Array<string>(RECORD.lengths).fill('0').join(', ');
  const helpers = {
    _record: [
      'def _record(*lengths: int) -> Any:',
      indented(
        '"""What a guarded twin takes last: room for a fault, and the lengths of its arrays."""',
        `return (ctypes.c_int64 * (${RECORD.lengths} + len(lengths)))(${zeros}, *lengths)`,
      ),
    ],
    _raise_fault: [
      'def _raise_fault(where: str, arrays: Sequence[str], record: Sequence[int]) -> None:',
      indented(
        '"""Raise the error for what a guard has stopped."""',
        `file, number = divmod(record[${RECORD.line}], ${FILE_STEP})`,
        'line = f"{number}{arrays[file - 1]}" if file else number',
        `index, length = record[${RECORD.index}], record[${RECORD.length}]`,
        `array = arrays[${place} - ${RECORD.lengths}] if ${place} else ${string(NO_ARRAY)}`,
        cases,
      ),
    ],
  };
  return Object.fromEntries(
    Object.entries(helpers).map(([name, code]) => [name, render(code, LAYOUT).trimEnd()]),
  );
}
