import type { Body } from '../../body/syntax';
import { termsIn } from '../../body/traverse';
import { FAULT_CODES, RECORD } from '../../model/twins';
import type { Type } from '../../model/types';
import type { Frame } from '../frame';

/**
 * A generous guess at what a term adds to an unoptimised frame: its value, a copy, and a guard's
 * arguments.
 */
const BYTES = { scalar: 64, vector: 384 };

/** Each call takes its frame from the bytes that are left, and recursion stops when none are. */
export function countStack(frame: Frame, { params, statements }: Body, cyclic: boolean): void {
  const bytesOf = (type: Type | undefined): number => {
    if (type?.kind !== 'struct') return type?.kind === 'vector' ? BYTES.vector : BYTES.scalar;
    const fields = frame.file.program.structs.get(type.name)?.fields ?? [];
    return fields.reduce((sum, field) => sum + bytesOf(field.type), BYTES.scalar);
  };
  const terms = termsIn(statements);
  const bytes = [...params, ...terms].reduce((sum, { type }) => sum + bytesOf(type), BYTES.vector);
  frame.add(`let left: i64 = stack - ${bytes}`);
  const [first] = terms;
  if (!first || !cyclic) return;
  frame.add(
    'if left < 0 {',
    `record[${RECORD.line}] = ${frame.file.lineOf(first)}`,
    `record[${RECORD.fault}] = ${FAULT_CODES.recursion}`,
    '}',
    `if left < 0 ${frame.leave}`,
  );
}
