import { RELATIONS } from './parse-term';
import type { Program } from './program';
import { reachOf } from './reach';
import type { Body, Slot, Statement, Term } from './syntax';
import { ownTerms, statementsIn, subterms, termsIn } from './traverse';

/**
 * Whether the export, or a helper, uses a parameter. A test of it counts only `withTests`, but
 * bounding a loop always does.
 */
export function usesParam(
  program: Program,
  exported: string,
  param: string,
  withTests: boolean,
): boolean {
  const { bodies } = reachOf(program, exported);
  const seen = new Set<Slot>();
  const isUsed = (body: Body | undefined, slot: Slot | undefined): boolean => {
    if (!body || !slot || seen.has(slot)) return false;
    seen.add(slot);
    const isIt = (term: Term): boolean => term.kind === 'variable' && term.slot === slot;
    const terms = withTests
      ? termsIn(body.statements)
      : statementsIn(body.statements).flatMap(untestedTerms);
    const passed = terms.flatMap((term) => {
      const callee = term.kind === 'call' && !term.intrinsic ? bodies.get(term.name) : undefined;
      if (!callee || term.kind !== 'call') return [];
      return term.args.flatMap((arg, index) => (isIt(arg) ? { callee, index } : []));
    });
    return (
      terms.filter(isIt).length > passed.length ||
      passed.some(({ callee, index }) => isUsed(callee, callee.params[index]))
    );
  };
  const body = bodies.get(exported);
  return isUsed(
    body,
    body?.params.find(({ name }) => name === param),
  );
}

function untestedTerms(statement: Statement): Term[] {
  if (statement.kind === 'if') return [];
  const terms = subterms(ownTerms(statement));
  if (statement.kind === 'while') return terms;
  const tests = terms.filter((term) => term.kind === 'binary' && RELATIONS.includes(term.operator));
  const tested = new Set(subterms(tests));
  return terms.filter((term) => !tested.has(term));
}
