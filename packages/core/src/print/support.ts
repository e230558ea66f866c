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
