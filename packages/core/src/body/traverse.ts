import type { Statement, Term, TermOf } from './syntax';

/** Each statement, and those within it, in the order of the text. */
export function statementsIn(statements: readonly Statement[]): Statement[] {
  return descendants(statements, (statement) => {
    if (statement.kind === 'if') return [...statement.then, ...statement.otherwise];
    return statement.kind === 'while' ? statement.body : [];
  });
}

/** Each term of the statements, at any depth. */
export function termsIn(statements: readonly Statement[]): Term[] {
  return subterms(statementsIn(statements).flatMap(ownTerms));
}

/** The terms, and all their parts. */
export function subterms(terms: readonly Term[]): Term[] {
  return descendants(terms, partsOf);
}

/** The terms that a statement holds itself, and not in its blocks. */
export function ownTerms(statement: Statement): Term[] {
  if (statement.kind === 'if' || statement.kind === 'while') return [statement.condition];
  if (statement.kind === 'store') return [statement.target, statement.value];
  return statement.value ? [statement.value] : [];
}

/** `a + b + c` as `a`, and then each operation. A chain may be too long to recurse along. */
export function chainOf(term: Term): { first: Term; links: TermOf<'binary'>[] } {
  const links: TermOf<'binary'>[] = [];
  let first = term;
  for (; first.kind === 'binary'; first = first.left) links.push(first);
  return { first, links: links.reverse() };
}

export function partsOf(term: Term): readonly Term[] {
  switch (term.kind) {
    case 'not':
    case 'negate':
      return [term.operand];
    case 'binary':
      return [term.left, term.right];
    case 'call':
      return term.args;
    case 'index':
      return [term.object, term.index];
    case 'field':
      return [term.object];
    case 'vector':
      return term.parts;
    case 'struct':
      return [...term.parts.values()];
    default:
      return [];
  }
}

function descendants<Node>(
  roots: readonly Node[],
  childrenOf: (node: Node) => readonly Node[],
): Node[] {
  const found: Node[] = [];
  const waiting = roots.toReversed();
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    found.push(node);
    for (const child of childrenOf(node).toReversed()) waiting.push(child);
  }
  return found;
}
