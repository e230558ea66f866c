// An array that is filled from its start, as a filter's is: `kept[k] = x`, and then `k = k + 1`.
import { literalOf } from '../../body/operations';
import { advanceOf } from '../../body/steps';
import type { Body, Slot, Statement, Term } from '../../body/syntax';
import { statementsIn, termsIn } from '../../body/traverse';

/** Where the number of elements is given back: as the result, or in the first element of an array. */
export type Tally =
  { readonly kind: 'returned' } | { readonly kind: 'element'; readonly array: string };

/**
 * Present if the body uses the array only to write at one counter, which goes from 0 by ones and
 * leaves no gap, and ends by giving that counter back.
 */
export function tallyOf({ params, statements }: Body, param: string): Tally | undefined {
  const array = params.find(({ name }) => name === param);
  const all = statementsIn(statements);
  const indexes = all.flatMap((each) => indexWritten(each, array) ?? []);
  const [first] = indexes;
  const counter = first?.kind === 'variable' ? first.slot : undefined;
  if (!counter || !indexes.every((each) => is(each, counter))) return undefined;
  const mentions = (slot: Slot | undefined): number =>
    termsIn(statements).filter((each) => is(each, slot)).length;
  if (mentions(array) > indexes.length) return undefined;

  const starts = statements.some(
    (each) => each.kind === 'let' && each.slot === counter && literalOf(each.value) === 0n,
  );
  const leavesEarly = all.some((each) => each.kind === 'return' && each !== statements.at(-1));
  if (!starts || leavesEarly || afterwards(statements, array, counter, false) === undefined)
    return undefined;

  const changes = (each: Statement): boolean =>
    statementsIn([each]).some((one) => one.kind === 'assign' && one.slot === counter);
  for (const each of statements.slice(statements.findLastIndex(changes) + 1)) {
    if (each.kind === 'return' && each.value && is(each.value, counter))
      return { kind: 'returned' };
    if (each.kind !== 'store' || !is(each.value, counter)) continue;
    const cell = params.find((slot) => {
      const index = indexWritten(each, slot);
      return index && literalOf(index) === 0n;
    });
    if (cell && mentions(cell) === 1) return { kind: 'element', array: cell.name };
  }
  return undefined;
}

function is(term: Term, slot: Slot | undefined): boolean {
  return term.kind === 'variable' && term.slot === slot;
}

function indexWritten(statement: Statement, array: Slot | undefined): Term | undefined {
  if (statement.kind !== 'store' || statement.target.kind !== 'index') return undefined;
  return is(statement.target.object, array) ? statement.target.index : undefined;
}

/** Whether the element at the counter is sure to be written after the block. Undefined if it may leave a gap. */
function afterwards(
  block: readonly Statement[],
  array: Slot | undefined,
  counter: Slot,
  before: boolean,
): boolean | undefined {
  let written = before;
  for (const each of block) {
    if (indexWritten(each, array)) {
      written = true;
    } else if (each.kind === 'assign' && each.slot === counter) {
      if (!written || !addsOne(each)) return undefined;
      written = false;
    } else if (each.kind === 'if' || each.kind === 'while') {
      const ends: (boolean | undefined)[] =
        each.kind === 'if'
          ? [each.then, each.otherwise].map((side) => afterwards(side, array, counter, written))
          : [afterwards(each.body, array, counter, false), written];
      if (ends.includes(undefined)) return undefined;
      written = ends.every(Boolean);
    }
  }
  return written;
}

function addsOne(statement: Statement): boolean {
  const advance = advanceOf(statement);
  return advance?.operator === '+' && literalOf(advance.amount) === 1n;
}
