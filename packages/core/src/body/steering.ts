// Whether the value of a float can decide what a body touches, or whether it may trap. Where none
// can, no proof or guard depends on how floats are rounded. In doubt, the answer is that one can.
import type { Type } from '../model/types';
import { accessOf, isOwnCall, isVectorWrite, mayTrap } from './operations';
import type { Body, Slot, Statement, Term } from './syntax';
import { ownTerms, statementsIn, subterms, termsIn } from './traverse';
import { isLogical } from './typing';
import { mayExceed, selectorOf } from './undefined';
import { elementOf, pointeeOf } from './vectors';

const FLOAT = Symbol('any float');
const MEMORY = Symbol('any integer in memory');
const RISK = Symbol('an address, a divisor, a lane or a shift');

/** What a value may come from, or go to. A name stands for the result of that function. */
type Node = Slot | Statement | string | symbol;

export function floatsSteer(bodies: ReadonlyMap<string, Body>): boolean {
  const edges = new Map<Node, Node[]>();
  const flow = (sources: readonly Node[], to: Node): void => {
    for (const from of sources) if (!edges.get(from)?.push(to)) edges.set(from, [to]);
  };
  // A comparison of floats is made once, but a variable may be tested twice, and disagree.
  const gate = (condition: Term): void => {
    flow(
      sourcesOf([condition]).filter((each) => each !== FLOAT),
      RISK,
    );
  };
  const follow = (name: string, block: readonly Statement[], control: Node[]): void => {
    for (const each of block) {
      const sources = [...control, ...sourcesOf(ownTerms(each))];
      if (each.kind === 'if' || each.kind === 'while') {
        const inner = each.kind === 'if' ? [...each.then, ...each.otherwise] : each.body;
        const returns = statementsIn(inner).some(({ kind }) => kind === 'return');
        if (returns || termsIn(inner).some(isRisky)) gate(each.condition);
        flow(sources, each);
        follow(name, inner, [each]);
      } else if ('slot' in each) flow(sources, each.slot);
      else if (each.kind === 'return') flow(sources, name);
      // Whether it is reached may depend on a float, even if its value does not.
      else if (each.kind === 'store' && !isFloat(each.target.type)) flow([FLOAT], MEMORY);
    }
  };

  if ([...bodies.values()].some(readsFloatsAsIntegers)) flow([FLOAT], MEMORY);
  for (const [name, { statements }] of bodies) {
    follow(name, statements, []);
    for (const term of termsIn(statements)) {
      flow(sourcesOf(riskyParts(term)), RISK);
      if (term.kind === 'binary' && isLogical(term) && subterms([term.right]).some(isRisky))
        gate(term.left);
      if (term.kind === 'call' && isVectorWrite(term) && !isFloat(term.args[2]?.type))
        flow([FLOAT], MEMORY);
      if (!isOwnCall(term)) continue;
      for (const [index, param] of bodies.get(term.name)?.params.entries() ?? [])
        flow(sourcesOf(term.args.slice(index, index + 1)), param);
    }
  }

  const steered = new Set<Node>([FLOAT]);
  for (const node of steered) for (const next of edges.get(node) ?? []) steered.add(next);
  return steered.has(RISK);
}

/** Whether the bits of a float that it has stored may come back as an integer. */
export function readsFloatsAsIntegers({ statements }: Body): boolean {
  return termsIn(statements).some((term) => {
    if (term.kind !== 'call') return false;
    const [pointer, , stored] = term.args;
    const other = pointeeOf(term.type) ?? (isVectorWrite(term) ? stored?.type : term.type);
    const isAccess = term.intrinsic === 'cast' || accessOf(term) !== undefined;
    return isAccess && isFloat(pointeeOf(pointer?.type)) !== isFloat(other);
  });
}

export function isFloat(type: Type | undefined): boolean {
  const element = elementOf(type) ?? type;
  return element?.kind === 'primitive' && element.name.startsWith('f');
}

function sourcesOf(terms: readonly Term[]): Node[] {
  return subterms(terms).flatMap((term): Node | Node[] => {
    if (isFloat(term.type)) return FLOAT;
    // Its fields are not told apart.
    if (term.type?.kind === 'struct') return [FLOAT, MEMORY];
    if (term.kind === 'variable') return term.slot;
    if (isOwnCall(term)) return term.name;
    return accessOf(term) ? MEMORY : [];
  });
}

function isRisky(term: Term): boolean {
  return isOwnCall(term) || riskyParts(term).length > 0;
}

/** The operands on which the term's safety depends. */
function riskyParts(term: Term): Term[] {
  const access = accessOf(term);
  if (access) return [access.pointer, access.index ?? [], access.vector?.count ?? []].flat();
  if (term.kind === 'binary' && mayTrap(term)) return [term.left, term.right];
  const selector = mayExceed(term) && selectorOf(term);
  return selector ? [selector.operand] : [];
}
