import { accessOf, literalOf } from '../../body/operations';
import type { Body, Slot, Statement, Term } from '../../body/syntax';
import { statementsIn, termsIn } from '../../body/traverse';

/**
 * True only if the body uses the array as a filter does: it writes `array[k]`, for one `k` that
 * starts at 0, and adds 1 to `k` only once that element has been written. It never reads it.
 */
export function isAppendedTo({ params, statements }: Body, array: string): boolean {
  const pointer = params.find(({ name }) => name === array);
  const all = statementsIn(statements);
  const indexOf = (statement: Statement): Term | undefined => {
    const place = statement.kind === 'store' ? statement.target : undefined;
    const access = place && accessOf(place);
    return access && isSlot(access.pointer, pointer) ? access.index : undefined;
  };
  const indexes = all.flatMap((each) => indexOf(each) ?? []);
  const counter = indexes[0]?.kind === 'variable' ? indexes[0].slot : undefined;
  const uses = termsIn(statements).filter((term) => isSlot(term, pointer));
  if (uses.length !== indexes.length || !indexes.every((each) => isSlot(each, counter)))
    return false;

  /** Whether `array[k]` is written after the block, given that before it. Undefined if `k` may skip one. */
  const follow = (block: readonly Statement[], before: boolean): boolean | undefined => {
    let written: boolean | undefined = before;
    for (const each of block) {
      if (written === undefined) break;
      if (indexOf(each)) written = true;
      else if (each.kind === 'if') {
        const sides: (boolean | undefined)[] = [
          follow(each.then, written),
          follow(each.otherwise, written),
        ];
        written = sides.includes(undefined) ? undefined : sides.every(Boolean);
      } else if (each.kind === 'while')
        written = follow(each.body, false) === undefined ? undefined : false;
      else if ('slot' in each && each.slot === counter) {
        const steps: boolean =
          each.kind === 'let'
            ? literalOf(each.value) === 0n
            : written && addsOne(each.value, counter);
        written = steps ? false : undefined;
      }
    }
    return written;
  };
  return (
    counter !== undefined && !params.includes(counter) && follow(statements, false) !== undefined
  );
}

function isSlot(term: Term, slot: Slot | undefined): boolean {
  return term.kind === 'variable' && term.slot === slot;
}

function addsOne(value: Term, slot: Slot): boolean {
  const adds = value.kind === 'binary' && value.operator === '+';
  return adds && isSlot(value.left, slot) && literalOf(value.right) === 1n;
}
