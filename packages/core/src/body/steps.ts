// What one pass of a loop adds to the variables around it, as far as the text shows.
import type { Slot, Statement, Term } from './syntax';
import { statementsIn } from './traverse';

/** `i = i + amount`, `i = amount + i`, or `i = i - amount`. */
export interface Advance {
  readonly kind: 'advance';
  readonly statement: Statement;
  readonly operator: '+' | '-';
  /** It may be any term, also one that changes during the loop. */
  readonly amount: Term;
}

/** All that a pass does to one variable, in order. Of an `if`, it takes one side. */
export type Step = readonly (
  Advance | { readonly kind: 'either'; readonly sides: readonly [Step, Step] }
)[];

/** The statement as an advance of the variable that it sets, if it is one. */
export function advanceOf(statement: Statement): Advance | undefined {
  if (statement.kind !== 'assign' || statement.value.kind !== 'binary') return undefined;
  const { operator, left, right } = statement.value;
  if (operator !== '+' && operator !== '-') return undefined;
  const isSelf = (term: Term): boolean => term.kind === 'variable' && term.slot === statement.slot;
  const amount = isSelf(left) ? right : operator === '+' && isSelf(right) ? left : undefined;
  return amount && { kind: 'advance', statement, operator, amount };
}

/** The step of each variable from outside that the body only advances, and in no inner loop. */
export function stepsIn(body: readonly Statement[]): Map<Slot, Step> {
  const others = new Set<Slot>();
  const collect = (block: readonly Statement[]): Map<Slot, Step> => {
    const steps = new Map<Slot, Step[number][]>();
    const add = (slot: Slot, part: Step[number]): void => {
      if (!steps.get(slot)?.push(part)) steps.set(slot, [part]);
    };
    for (const each of block) {
      if (each.kind === 'if') {
        const [then, otherwise] = [collect(each.then), collect(each.otherwise)];
        for (const slot of new Set([...then.keys(), ...otherwise.keys()])) {
          add(slot, { kind: 'either', sides: [then.get(slot) ?? [], otherwise.get(slot) ?? []] });
        }
      } else if (each.kind === 'while') {
        for (const slot of each.assigned) others.add(slot);
      } else if ('slot' in each) {
        const advance = advanceOf(each);
        if (advance) add(each.slot, advance);
        else others.add(each.slot);
      }
    }
    return steps;
  };
  return new Map([...collect(body)].filter(([slot]) => !others.has(slot)));
}

/** The advance that is the whole of a step: every pass makes it, and no other. */
export function soleAdvance([first, other]: Step): Advance | undefined {
  return first?.kind === 'advance' && !other ? first : undefined;
}

/** The variables that the statements declare or assign to. Any other scalar stays as it is. */
export function slotsSetIn(statements: readonly Statement[]): Set<Slot> {
  return new Set(statementsIn(statements).flatMap((each) => ('slot' in each ? each.slot : [])));
}
