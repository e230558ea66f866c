import type { Path } from '../model/build/fault';
import type { Span } from '../model/diagnostic';
import type { Phrase } from './tokens';

/** Notes where the value at a path in a declaration's document was written, and returns its text. */
export type Mark = (path: Path, phrase: Phrase) => string;

export const NO_MARK: Mark = (_, { text }) => text;

/** Gives the place of a value, or else of the nearest one that encloses it. */
export type SourceMap = (path: Path, within?: Span) => Span | undefined;

/** The map of all that `describe` marks. */
export function sourceMap(describe: (mark: Mark) => unknown): SourceMap {
  const spans = new Map<string, Span>();
  describe((path, phrase) => {
    spans.set(path.join('.'), phrase);
    return phrase.text;
  });
  const find: SourceMap = (path, within) => {
    const span = spans.get(path.join('.'));
    if (!span) return path.length > 0 ? find(path.slice(0, -1)) : undefined;
    return within ? { start: span.start + within.start, end: span.start + within.end } : span;
  };
  return find;
}
