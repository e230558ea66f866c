// Whether a body whose passes are independent also keeps the elements of one pass apart.
import { accessOf, isOwnCall } from '../../body/operations';
import type { Program } from '../../body/program';
import { reachOf } from '../../body/reach';
import type { Loop, Statement, Term } from '../../body/syntax';
import { ownTerms, statementsIn, subterms, termsIn } from '../../body/traverse';
import { growthsIn } from './passes';

/** The intrinsics of no special kind whose every lane comes from the same lane alone. */
const LANEWISE = /^(abs|exp_poly_f32|(sin|cos|log|tanh)_approx_f32|abs_diff|sat_add|sat_sub)$/;

/**
 * True only if each pass of each loop covers its own elements with accesses of one width, at the
 * loop's own index, and no lane is treated unlike another. That the passes do not depend on each
 * other or on the index is `objectionToSplit`'s to show.
 */
export function treatsLanesAlike(program: Program, name: string): boolean {
  const { bodies, unread } = reachOf(program, name);
  return (
    !unread &&
    [...bodies].every(([each, { statements }]) => {
      const loops = statementsIn(statements).filter((loop) => loop.kind === 'while');
      const terms = termsIn(statements);
      const keepsApart = each === name ? loops.every(coversOnce) : !terms.some(accessOf);
      return keepsApart && terms.every(isLanewise);
    })
  );
}

function coversOnce({ body }: Loop): boolean {
  const accesses = termsIn(body).flatMap((term) => accessOf(term) ?? []);
  if (accesses.length === 0) return true;
  if (touchesInInnerLoop(body)) return false;
  const growths = growthsIn(body, () => undefined);
  return accesses.every(({ index, vector }) => {
    const growth = index?.kind === 'variable' ? growths.get(index.slot) : undefined;
    const lanes = BigInt(vector?.shape?.lanes ?? 1);
    return growth?.least === lanes && growth.most === lanes;
  });
}

function touchesInInnerLoop(body: readonly Statement[]): boolean {
  return statementsIn(body).some(
    (each) =>
      each.kind === 'while' && [...subterms(ownTerms(each)), ...termsIn(each.body)].some(accessOf),
  );
}

function isLanewise(term: Term): boolean {
  if (term.kind === 'vector') return false;
  if (term.kind === 'index') return accessOf(term) !== undefined;
  if (term.kind !== 'call' || isOwnCall(term)) return true;
  const { intrinsic = 'plain' } = term;
  if (intrinsic === 'plain') return LANEWISE.test(term.name);
  return !['gather', 'scatter', 'print', 'narrow', 'cast'].includes(intrinsic);
}
