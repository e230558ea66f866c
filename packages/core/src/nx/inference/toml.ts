import { parse } from 'smol-toml';

/** A faulty file reads as undefined: the graph must still build, and its own tool reports it. */
export function readToml(text: string): unknown {
  try {
    return parse(text, { integersAsBigInt: 'asNeeded' });
  } catch {
    return undefined;
  }
}

/** The keys and values of a table, or none if it is something else. */
export function entriesOf(table: unknown): [string, unknown][] {
  return typeof table === 'object' && table !== null ? Object.entries(table) : [];
}

/** What may be paths in a file that does not parse, so that its project keeps the test that says so. */
export function pathsInFaulty(text: string): string[] {
  return text.match(/(?<=["'])\.{1,2}\/[^"'\n]*|(?<=["'])[\w/-]*dist\/[^"'\n]*/g) ?? [];
}
