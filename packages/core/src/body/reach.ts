import { quote } from '../model/diagnostic';
import { accessOf, isOwnCall, mayTrap, elementsPerLane } from './operations';
import type { Program } from './program';
import { Unprovable, type Body } from './syntax';
import { termsIn } from './traverse';
import { mayExceed } from './undefined';

/** A function, and all that it calls at any depth. */
export interface Reach {
  /** Those that could be read, by name. */
  readonly bodies: ReadonlyMap<string, Body>;
  /** Enough of them that every cycle of calls goes through one. */
  readonly recursive: ReadonlySet<string>;
  /** Whether any of them touches memory, may trap or have no result, or could not be read. */
  readonly risky: boolean;
  /** The first thing in them that is not understood. */
  readonly unread?: Unprovable;
}

/** What one function does itself. */
interface Summary {
  readonly body?: Body;
  readonly callees: readonly string[];
  readonly risky: boolean;
  readonly unread?: Unprovable;
}

const summaries = new WeakMap<Program, Map<string, Summary>>();

export function reachOf(program: Program, root: string): Reach {
  const found = new Map<string, Summary>();
  const recursive = new Set<string>();
  // Depth first, with a stack of our own: a chain of calls may be thousands long.
  const path = new Map<string, string[]>();
  const stack: string[] = [];
  const enter = (name: string): void => {
    const summary = summaryOf(program, name);
    found.set(name, summary);
    path.set(name, summary.callees.toReversed());
    stack.push(name);
  };
  enter(root);
  for (let name = stack.at(-1); name !== undefined; name = stack.at(-1)) {
    const callee = path.get(name)?.pop();
    if (callee === undefined) path.delete(stack.pop() ?? name);
    else if (path.has(callee)) recursive.add(callee);
    else if (!found.has(callee)) enter(callee);
  }

  const all = [...found.values()];
  return {
    bodies: new Map(
      [...found].flatMap(([name, { body }]) => (body ? [[name, body] as const] : [])),
    ),
    recursive,
    risky: all.some(({ risky }) => risky),
    unread: all.find(({ unread }) => unread)?.unread,
  };
}

function summaryOf(program: Program, name: string): Summary {
  const known = summaries.get(program) ?? new Map<string, Summary>();
  summaries.set(program, known);
  const summary = known.get(name) ?? summarise(program, name);
  known.set(name, summary);
  return summary;
}

function summarise(program: Program, name: string): Summary {
  let body: Body | undefined;
  try {
    body = program.body(name);
  } catch (error) {
    if (error instanceof Unprovable) return { callees: [], risky: true, unread: error };
    throw error;
  }
  const callees = new Set<string>();
  let [risky, unread]: [boolean, Unprovable?] = [false];
  for (const term of termsIn(body?.statements ?? [])) {
    const access = accessOf(term);
    risky ||= access !== undefined || mayTrap(term) || mayExceed(term);
    if (access && !elementsPerLane(access))
      unread ??= new Unprovable("a vector's type is not known", term);
    if (!isOwnCall(term)) continue;
    if (program.signature(term.name)?.params.length === term.args.length) callees.add(term.name);
    else unread ??= new Unprovable(`${quote(term.name)} is not understood`, term);
  }
  return { body, callees: [...callees], risky, unread };
}
