import type { Body, Term } from '../../body/syntax';
import { statementsIn, termsIn } from '../../body/traverse';
import { FAULT_CODES, RECORD } from '../../model/twins';
import type { Type } from '../../model/types';
import type { Frame, Rewrite } from '../frame';
import { passesToPeel } from './peeling';

/**
 * A generous guess at what a term adds to an unoptimised frame: its value, a copy, and a guard's
 * arguments.
 */
const BYTES = { scalar: 64, vector: 384 };
/** Under `@fastmath`, an `exp` is inlined, as about this many terms. */
const EXP_TERMS = 32;

/** The most bytes that a function's frame takes. */
export function frameBytes({ program, fastMath }: Rewrite, { params, statements }: Body): number {
  const bytesOf = (type: Type | undefined): number => {
    if (type?.kind !== 'struct') return type?.kind === 'vector' ? BYTES.vector : BYTES.scalar;
    const fields = program.structs.get(type.name)?.fields ?? [];
    return fields.reduce((sum, field) => sum + bytesOf(field.type), BYTES.scalar);
  };
  const peeled = statementsIn(statements).flatMap((each) =>
    each.kind === 'while' ? Array.from({ length: passesToPeel(each) }, () => each) : [],
  );
  const terms = termsIn([...statements, ...peeled]);
  const exps = terms.filter((term) => fastMath && term.kind === 'call' && term.name === 'exp');
  const all = [...params, ...terms, ...exps.flatMap((each) => Array<Term>(EXP_TERMS).fill(each))];
  return all.reduce((sum, { type }) => sum + bytesOf(type), BYTES.vector);
}

/**
 * Each call takes its frame from the bytes that are left. When none are, ir/recursion.ts gives a
 * `cyclic` function more, so one that still starts with none has gone too deep.
 */
export function countStack(frame: Frame, body: Body, cyclic: boolean): void {
  frame.add(`let left: i64 = stack - ${frameBytes(frame.file, body)}`);
  const [first] = termsIn(body.statements);
  if (!first || !cyclic) return;
  frame.add(
    'if stack < 0 {',
    `record[${RECORD.line}] = ${frame.file.lineOf(first)}`,
    `record[${RECORD.fault}] = ${FAULT_CODES.recursion}`,
    '}',
    `if stack < 0 ${frame.leave}`,
  );
}
