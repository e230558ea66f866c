// The operations to which the compiler gives no result for some operands.
import { byteSize, integerTypeOf, rangeOf } from '../model/types';
import { literalOf } from './operations';
import type { Statement, Term, TermOf } from './syntax';
import { statementsIn, subterms } from './traverse';
import { elementOf, shapeOf } from './vectors';

export function isShift({ operator }: TermOf<'binary'>): boolean {
  return /^\.?(<<|>>)$/.test(operator);
}

/** A lane's index or a shift's count, which must be from 0 to below `end`. */
export interface Selector {
  readonly operand: Term;
  readonly end: bigint;
}

export function selectorOf(term: Term): Selector | undefined {
  if (term.kind === 'index') {
    const lanes = shapeOf(term.object.type)?.lanes;
    return lanes ? { operand: term.index, end: BigInt(lanes) } : undefined;
  }
  if (term.kind !== 'binary' || !isShift(term)) return undefined;
  const integer = integerTypeOf(elementOf(term.left.type) ?? term.left.type);
  return integer && { operand: term.right, end: BigInt(8 * byteSize(integer)) };
}

/** Whether the term is a lane or a shift, by anything but literals that are in range. */
export function mayExceed(term: Term): boolean {
  const selector = selectorOf(term);
  if (!selector) return false;
  const { operand, end } = selector;
  const splatted = operand.kind === 'call' && operand.intrinsic === 'splat' && operand.args;
  const values = (splatted || (operand.kind === 'vector' ? operand.parts : [operand])).map(
    literalOf,
  );
  return values.some((value) => value === undefined || value < 0n || value >= end);
}

export type Fixed = (term: Term) => Term;

/** Sees through a `splat`, and through a variable that is only ever given one value. */
export function fixedValues(statements: readonly Statement[]): Fixed {
  const setters = statementsIn(statements).filter((each) => 'slot' in each);
  const values = new Map(
    setters.flatMap(({ kind, slot, value }) => (kind === 'let' ? [[slot, value] as const] : [])),
  );
  for (const { kind, slot } of setters) if (kind === 'assign') values.delete(slot);
  return (start) => {
    let term = start;
    for (;;) {
      const splatted = term.kind === 'call' && term.intrinsic === 'splat' && term.args[0];
      const next = term.kind === 'variable' ? values.get(term.slot) : splatted;
      if (!next) return term;
      term = next;
    }
  };
}

/**
 * Whether the call makes an integer of a constant float that may not fit. The compiler works that
 * out itself, to no defined result, and leaves no conversion for ir/conversions.ts to define.
 */
export function foldsBadly({ intrinsic, args, type }: TermOf<'call'>): boolean {
  const [operand] = args;
  const integer = intrinsic === 'conversion' ? integerTypeOf(type) : undefined;
  if (!operand?.type || integerTypeOf(operand.type)) return false;
  if (!integer && intrinsic !== 'narrow') return false;
  const varies = (term: Term): boolean =>
    term.kind === 'variable' || (term.kind === 'call' && !term.intrinsic);
  if (subterms(args).some(varies)) return false;
  const size = operand.kind === 'negate' ? operand.operand : operand;
  return !(
    integer &&
    size.kind === 'float' &&
    Math.abs(Number(size.text)) < rangeOf(integer).max / 2n
  );
}
