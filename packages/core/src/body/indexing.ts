// Which arrays a length leads into, by a plain reading of the text. It proves nothing: it only helps
// to tell what the length is of.
import { accessOf, isOwnCall, isVectorWrite, literalOf } from './operations';
import { RELATIONS } from './parse-term';
import type { Program } from './program';
import { reachOf } from './reach';
import type { Body, Slot, Statement, Term } from './syntax';
import { ownTerms, partsOf, statementsIn, subterms } from './traverse';

/**
 * How an index comes from a length, other than by way of a load. A `direct` one is the length or a
 * variable that it bounds, give or take a number.
 */
export const LINK = { none: 0, derived: 1, direct: 2 } as const;
export type Link = (typeof LINK)[keyof typeof LINK];

/** The closest link of an array's reads, and of all its accesses. */
export interface Indexing {
  readonly read: Link;
  readonly any: Link;
}

/** A value may pass along a chain of variables, one in each round. */
const ROUNDS = 12;

/** By the name of the export's pointer. */
export function indexingBy(program: Program, name: string, length: string): Map<string, Indexing> {
  const { bodies, unread } = reachOf(program, name);
  const params = bodies.get(name)?.params ?? [];
  const pointers = params.filter(({ type }) => type.kind === 'pointer');
  const flow = new Flow(bodies);
  for (const slot of params) if (slot.name === length) flow.links.set(slot, LINK.direct);
  for (const slot of pointers) flow.arrays.set(slot, new Set([slot.name]));
  const statements = [...bodies.values()].flatMap((body) => statementsIn(body.statements));
  for (let round = 0; round < ROUNDS && flow.follow(statements); round++);

  const found = new Map<string, Indexing>();
  const note = (arrays: Iterable<string>, read: Link, any: Link): void => {
    for (const array of arrays) {
      const old = found.get(array) ?? { read, any };
      found.set(array, { read: closest([old.read, read]), any: closest([old.any, any]) });
    }
  };
  const unseen = unread ? LINK.derived : LINK.none;
  note(
    pointers.map((slot) => slot.name),
    unseen,
    unseen,
  );
  for (const statement of statements) {
    const stored = statement.kind === 'store' ? [statement.target, statement.target.object] : [];
    for (const term of subterms(ownTerms(statement))) {
      const { pointer, index } = accessOf(term) ?? {};
      const link = index ? flow.linkOf(index) : LINK.none;
      const writes = stored.includes(term) || isVectorWrite(term);
      if (pointer) note(flow.arraysOf(pointer), writes ? LINK.none : link, link);
      // A pointer in a struct is not followed, so it gets the benefit of the doubt.
      const lost = term.kind === 'struct' ? partsOf(term) : [];
      for (const part of lost) note(flow.arraysOf(part), LINK.derived, LINK.derived);
    }
  }
  return found;
}

/** What each variable may hold, wherever it is in the text. */
class Flow {
  readonly links = new Map<Slot, Link>();
  readonly arrays = new Map<Slot, Set<string>>();
  private changed = false;

  constructor(private readonly bodies: ReadonlyMap<string, Body>) {}

  /** True if it has learnt anything. */
  follow(statements: readonly Statement[]): boolean {
    this.changed = false;
    for (const statement of statements) {
      if ('slot' in statement) this.assign(statement.slot, statement.value);
      for (const term of subterms(ownTerms(statement))) {
        if (isOwnCall(term)) {
          const params = this.bodies.get(term.name)?.params ?? [];
          params.forEach((slot, index) => this.assign(slot, term.args[index] ?? term));
        } else if (term.kind === 'binary' && RELATIONS.includes(term.operator)) {
          if (!term.operator.startsWith('>')) this.bound(term.left, this.linkOf(term.right));
          if (!term.operator.startsWith('<')) this.bound(term.right, this.linkOf(term.left));
        }
      }
    }
    return this.changed;
  }

  linkOf(term: Term): Link {
    return closest(
      variablesIn(term).map(([slot, link]) => Math.min(link, this.links.get(slot) ?? 0) as Link),
    );
  }

  arraysOf(term: Term): string[] {
    if (term.type?.kind !== 'pointer') return [];
    return subterms([term]).flatMap((part) =>
      part.kind === 'variable' ? [...(this.arrays.get(part.slot) ?? [])] : [],
    );
  }

  private assign(slot: Slot, value: Term): void {
    this.raise(slot, this.linkOf(value));
    const arrays = this.arrays.get(slot) ?? new Set();
    for (const array of this.arraysOf(value)) {
      this.changed ||= !arrays.has(array);
      this.arrays.set(slot, arrays.add(array));
    }
  }

  private bound(term: Term, by: Link): void {
    for (const [slot, link] of variablesIn(term)) this.raise(slot, Math.min(link, by) as Link);
  }

  private raise(slot: Slot, link: Link): void {
    if (slot.type.kind === 'pointer' || link <= (this.links.get(slot) ?? LINK.none)) return;
    this.links.set(slot, link);
    this.changed = true;
  }
}

/** The variables that a value is made of outside its loads, and how it comes from each. */
function variablesIn(root: Term): [Slot, Link][] {
  const found: [Slot, Link][] = [];
  const waiting: [Term, Link][] = [[root, LINK.direct]];
  for (const [term, link] of waiting) {
    if (term.kind === 'variable') found.push([term.slot, link]);
    const isTest = term.kind === 'binary' && RELATIONS.includes(term.operator);
    if (accessOf(term) ?? isTest) continue;
    for (const part of partsOf(term)) waiting.push([part, keepsLink(term) ? link : LINK.derived]);
  }
  return found;
}

function keepsLink(term: Term): boolean {
  if (term.kind === 'call') return term.intrinsic === 'conversion' || term.intrinsic === 'extreme';
  if (term.kind !== 'binary' || !['+', '-'].includes(term.operator)) return false;
  return [term.left, term.right].some((each) => literalOf(each) !== undefined);
}

function closest(links: readonly Link[]): Link {
  return links.reduce((a, b) => (a > b ? a : b), LINK.none);
}
