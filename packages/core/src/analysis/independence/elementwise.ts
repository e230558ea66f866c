// Whether a body whose passes are independent also keeps the elements of one pass apart.
import { accessOf, isOwnCall, type Access } from '../../body/operations';
import type { Program } from '../../body/program';
import { reachOf } from '../../body/reach';
import type { Slot, Statement, Term } from '../../body/syntax';
import { statementsIn, termsIn } from '../../body/traverse';
import { growthsIn } from './passes';

/** The intrinsics of no special kind whose every lane comes from the same lane alone. */
const LANEWISE = /^(abs|exp_poly_f32|(sin|cos|log|tanh)_approx_f32|abs_diff|sat_add|sat_sub)$/;

/**
 * True only if one loop, and at most a tail that goes on from it, covers the elements with accesses
 * at its own index, and no lane is treated unlike another. That the passes do not depend on each
 * other or on the index, and that a mask is of what is left, is `splitOf`'s to show.
 */
export function treatsLanesAlike(program: Program, name: string): boolean {
  const { bodies, unread } = reachOf(program, name);
  return (
    !unread &&
    [...bodies].every(([each, { statements }]) => {
      const keepsApart =
        each === name ? sweepsOnce(statements) : accessesIn(statements).length === 0;
      return keepsApart && termsIn(statements).every(isLanewise);
    })
  );
}

function sweepsOnce(statements: readonly Statement[]): boolean {
  const [main, tail, other] = statements.filter((each) => accessesIn([each]).length > 0);
  const [first] = accessesIn(main ? [main] : []);
  const index = first?.index?.kind === 'variable' ? first.index.slot : undefined;
  if (main?.kind !== 'while' || !index || other || !coversItsPass(main, index)) return false;
  if (!tail) return true;
  const between = statements.slice(statements.indexOf(main) + 1, statements.indexOf(tail));
  const isMoved = statementsIn(between).some((each) => 'slot' in each && each.slot === index);
  return !isMoved && coversItsPass(tail, index);
}

/** A loop steps by the width of each access. An `if` has one pass, so it needs masks. */
function coversItsPass(statement: Statement, index: Slot): boolean {
  const inner = statementsIn([statement]).slice(1);
  if (inner.some((each) => each.kind === 'while' && accessesIn([each]).length > 0)) return false;
  const growth =
    statement.kind === 'while' ? growthsIn(statement.body, () => undefined).get(index) : undefined;
  return accessesIn([statement]).every(({ index: at, vector }) => {
    const lanes = BigInt(vector?.shape?.lanes ?? 1);
    const fits = growth ? growth.min === lanes && growth.max === lanes : !!vector?.count;
    return fits && at?.kind === 'variable' && at.slot === index;
  });
}

function accessesIn(statements: readonly Statement[]): Access[] {
  return termsIn(statements).flatMap((term) => accessOf(term) ?? []);
}

function isLanewise(term: Term): boolean {
  if (term.kind === 'vector') return false;
  if (term.kind === 'index') return accessOf(term) !== undefined;
  if (term.kind !== 'call' || isOwnCall(term)) return true;
  const { intrinsic = 'plain' } = term;
  if (intrinsic === 'plain') return LANEWISE.test(term.name);
  return !['gather', 'scatter', 'print', 'narrow', 'cast'].includes(intrinsic);
}
