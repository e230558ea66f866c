import { cNamesIn } from './c-layout';

/** A top-level piece of a language's support code: a function, a constant, a class. */
export interface Helper {
  readonly name: string;
  /** The names that its text mentions. Those of no helper are ignored. */
  readonly uses: readonly string[];
}

/** The wanted helpers and all that they use, in their first order, so a binding holds no more. */
export function helpersFor<Item extends Helper>(
  wanted: Iterable<string>,
  helpers: readonly Item[],
): Item[] {
  const byName = new Map(helpers.map((helper) => [helper.name, helper]));
  // A Set's iteration also visits what is added along the way.
  const needed = new Set(wanted);
  for (const name of needed) for (const used of byName.get(name)?.uses ?? []) needed.add(used);
  return helpers.filter(({ name }) => needed.has(name));
}

export interface CHelper extends Helper {
  readonly lines: readonly string[];
  /** Those of its file. As in `#include <span>`: `span`. */
  readonly includes: readonly string[];
}

/**
 * The helpers in a support file of C or C++. After its includes, it holds definitions that each
 * start with a doc comment. `defined` finds the name of one.
 */
export function cHelpersIn(source: string, defined: RegExp): CHelper[] {
  const [head = '', ...pieces] = source.replaceAll('\r\n', '\n').split(/^(?=\/\*\*)/m);
  const includes = head.match(/(?<=^#include <).*(?=>)/gm) ?? [];
  return pieces.map((piece) => {
    const name = defined.exec(piece)?.[0];
    if (!name) throw new Error(`this support code defines nothing: ${piece}`);
    const lines = piece.trimEnd().split('\n');
    return { name, lines, includes, uses: [...cNamesIn(lines)] };
  });
}
