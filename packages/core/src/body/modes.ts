// Which arrays a mode leaves unused, by a plain reading of the text.
import { ownTerms, subterms } from './traverse';
import type { Body, Slot, Statement, Term } from './syntax';

/** The sides of the tests of modes that lead to a statement, such as `0t1f`. */
type Way = string;

/**
 * Whether the body may use the pointer `other` in a mode in which it leaves `array` alone. A mode
 * is a test of nothing but scalar parameters, other than `length`.
 */
export function isOptional(body: Body, array: string, other: string, length: string): boolean {
  const modes = body.params.filter(({ name, type }) => type.kind !== 'pointer' && name !== length);
  const isMode = (test: Term): boolean =>
    subterms([test]).every((term) => term.kind !== 'variable' || modes.includes(term.slot));
  const uses = new Map<Slot, Set<Way>>();
  let tests = 0;
  const visit = (statements: readonly Statement[], start: Way): void => {
    let way = start;
    for (const statement of statements) {
      for (const term of subterms(ownTerms(statement))) {
        if (term.kind === 'variable')
          uses.set(term.slot, (uses.get(term.slot) ?? new Set()).add(way));
      }
      if (statement.kind === 'while') visit(statement.body, way);
      if (statement.kind !== 'if') continue;
      const test = isMode(statement.condition) ? `${way}${tests++}` : undefined;
      const [yes, no] = test ? [`${test}t`, `${test}f`] : [way, way];
      visit(statement.then, yes);
      visit(statement.otherwise, no);
      if (statement.then.at(-1)?.kind === 'return') way = no;
      else if (statement.otherwise.at(-1)?.kind === 'return') way = yes;
    }
  };
  visit(body.statements, '');
  const [own = [], others = []] = [array, other].map((name) =>
    body.params.flatMap((slot) => (slot.name === name ? [...(uses.get(slot) ?? [])] : [])),
  );
  return others.some((way) => !own.some((each) => way.startsWith(each)));
}
