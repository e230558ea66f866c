import type { Program } from '../body/program';
import { reachOf } from '../body/reach';
import { stepsIn } from '../body/steps';
import type { Loop } from '../body/syntax';
import { statementsIn, subterms } from '../body/traverse';
import { integerTypeOf } from '../model/types';

/** Whether a call with small arrays and small integers may yet take long, as `fib(38)` does. */
export function isOpenEnded(program: Program, exported: string): boolean {
  const { recursive, bodies } = reachOf(program, exported);
  const statements = [...bodies.values()].flatMap((body) => statementsIn(body.statements));
  return recursive.size > 0 || statements.some((each) => each.kind === 'while' && !isCounted(each));
}

function isCounted({ condition, body }: Loop): boolean {
  const steps = stepsIn(body);
  return subterms([condition]).some(
    (term) => term.kind === 'variable' && steps.has(term.slot) && integerTypeOf(term.slot.type),
  );
}
