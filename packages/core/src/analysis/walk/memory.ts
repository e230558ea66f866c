// Two loads of one element give the same value if nothing is written between them. Arrays may
// overlap, so any write makes every element unknown again.
import { isOwnCall, isVectorWrite } from '../../body/operations';
import type { Statement, Term } from '../../body/syntax';
import { ownTerms, statementsIn, subterms, termsIn } from '../../body/traverse';
import { anyReached } from './callees';
import type { Value } from './values';
import type { State, Walk } from './walk';

/** Walks a statement, keeping only the loads that it cannot have made stale. */
export function withMemory(
  walk: Walk,
  state: State,
  statement: Statement,
  action: () => void,
): void {
  if (!walk.remembers) return action();
  const roots = ownTerms(statement);
  const writers = subterms(roots).filter((term) => mayWrite(walk, term));
  // The order within a statement is the compiler's, but a call does come after its arguments.
  const last = ['let', 'assign', 'evaluate', 'return'].includes(statement.kind)
    ? roots[0]
    : undefined;
  state.memory = writers.every((each) => each === last) ? (state.memory ?? new Map()) : undefined;
  action();
  if (writers.length > 0 || statement.kind === 'store' || statement.kind === 'while') {
    state.memory = undefined;
  }
}

/** The memory at the start of any pass of a loop that is entered with `entry`. */
export function memoryOfPass(entry: State): State['memory'] {
  return entry.memory && new Map();
}

/** The value that was last loaded from this place, or else a new one. */
export function recall(state: State, place: string | undefined, load: () => Value): Value {
  if (place === undefined || !state.memory) return load();
  const value = state.memory.get(place) ?? load();
  state.memory.set(place, value);
  return value;
}

function mayWrite({ program }: Walk, term: Term): boolean {
  return isVectorWrite(term) || (isOwnCall(term) && anyReached(program, term.name, hasWrite));
}

function hasWrite(statements: readonly Statement[]): boolean {
  return (
    statementsIn(statements).some(({ kind }) => kind === 'store') ||
    termsIn(statements).some(isVectorWrite)
  );
}
