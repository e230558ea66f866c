// The plan's messages, for a function that works as `printf` does.
import { FILE_STEP, RECORD, type FaultKind } from '../model/twins';
import { FAULTS, NO_ARRAY } from '../plan/faults';
import type { Operand, Refusal } from '../plan/steps';
import { cString } from './c';

export interface Formatted {
  /** The text itself, which is not yet a literal. */
  readonly format: string;
  readonly args: readonly string[];
}

/** `spell` gives an operand in its own type. */
export function cFormat(
  message: Refusal['message'],
  spell: (operand: Operand) => string,
): Formatted {
  return formatted(message, (operand) =>
    'type' in operand && operand.type === 'u64'
      ? ['%llu', `(unsigned long long)${spell(operand)}`]
      : ['%lld', `(long long)${spell(operand)}`],
  );
}

/** Each fault's test and message, where `record`, `arrays`, `array` and the wrapper's name `where` are at hand. */
export function cFaultFormats(): (Formatted & { kind: FaultKind; condition: string })[] {
  const line = `record[${RECORD.line}]`;
  const file = `${line} < ${FILE_STEP} ? "" : arrays[${line} / ${FILE_STEP} - 1]`;
  return FAULTS.map(({ kind, code, message }) => {
    const { format, args } = formatted(message, ({ of }) => {
      if (of === 'line') return ['%lld%s', `(long long)${line} % ${FILE_STEP}`, file];
      return of === 'array' ? ['%s', 'array'] : ['%lld', `(long long)record[${RECORD[of]}]`];
    });
    const condition = `record[${RECORD.fault}] == ${code}`;
    return { kind, condition, format: `%s: ${format}`, args: ['where', ...args] };
  });
}

/** The name of the array at fault, from `record` and the twin's `arrays`. */
export function cFaultArray(): string {
  const place = `record[${RECORD.array}]`;
  return `${place} ? arrays[${place} - ${RECORD.lengths}] : ${cString(NO_ARRAY)}`;
}

function formatted<Detail extends object>(
  message: readonly (string | Detail)[],
  convert: (detail: Detail) => readonly [conversion: string, ...args: string[]],
): Formatted {
  const parts = message.map((part) =>
    typeof part === 'string' ? ([part.replaceAll('%', '%%')] as const) : convert(part),
  );
  return {
    format: parts.map(([text]) => text).join(''),
    args: parts.flatMap(([, ...args]) => args),
  };
}
