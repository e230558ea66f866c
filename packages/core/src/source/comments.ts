import { lastAtMost } from '../model/diagnostic';
import { isDirective, isKnownDirective } from './directives';
import type { Declaration } from './syntax';
import { COMMENT, STRING, type Phrase } from './tokens';

/** A `//` comment. Its span and text leave out the slashes. */
interface Comment extends Phrase {
  /** Where the line above it ends, if it has a line to itself. */
  readonly above: number | undefined;
}

export interface Comments {
  /** The file's opening comment, if a blank line parts it from the first declaration. */
  readonly header: readonly Phrase[];
  /** The comment straight above each declaration. */
  readonly above: ReadonlyMap<Declaration, readonly Phrase[]>;
  /** Directives that stand above no export, and so would be lost without a word. */
  readonly strays: () => readonly Phrase[];
}

/** `own` is where the source itself starts, after the files that it includes. */
export function readComments(
  text: string,
  declarations: readonly Declaration[],
  own = 0,
): Comments {
  const all = commentsIn(text);
  const lines = all.filter(({ above }) => above !== undefined);
  const ends = lines.map(({ end }) => end);
  const continues = (index: number): boolean =>
    index > 0 && index < lines.length && lines[index]?.above === lines[index - 1]?.end;
  const runAbove = (offset: number): Phrase[] => {
    const last = lastAtMost(ends, offset);
    if (ends[last] !== (endOfLineAbove(text, offset) ?? -1)) return [];
    let first = last;
    while (continues(first)) first--;
    return lines.slice(first, last + 1);
  };
  const above = new Map(declarations.map((each) => [each, each.starts.flatMap(runAbove)]));

  const from = lines.filter(({ start }) => start < own).length;
  let to = from + 1;
  while (continues(to)) to++;
  const first = declarations.find(({ name }) => name.start >= own);
  const opening = lines.slice(from, to);
  const isHeader =
    !first || ((opening[0]?.start ?? 0) < first.name.start && above.get(first)?.[0] !== opening[0]);

  const strays = (): Phrase[] => {
    const onExports = new Set(
      [...above].flatMap(([each, run]) => (each.kind === 'function' && each.exported ? run : [])),
    );
    return all.filter((line) => !onExports.has(line) && isKnownDirective(line));
  };
  return { header: isHeader ? opening : [], above, strays };
}

/** The lines of a comment that are not directives. */
export function documentation(lines: readonly Phrase[]): string | undefined {
  const prose = lines.filter((line) => !isDirective(line)).map((line) => line.text.trimEnd());
  return prose.join('\n').trim() || undefined;
}

function commentsIn(source: string): Comment[] {
  const comments: Comment[] = [];
  for (const { 1: comment, index } of source.matchAll(new RegExp(`(${COMMENT})|${STRING}`, 'g'))) {
    if (!comment) continue;
    const [text, end] = [comment.replace(/^\/+ ?/, ''), index + comment.length];
    comments.push({ text, start: end - text.length, end, above: endOfLineAbove(source, index) });
  }
  return comments;
}

/** Undefined unless `offset` is where its line's text begins. Above the first line it is -1. */
function endOfLineAbove(text: string, offset: number): number | undefined {
  for (let at = offset - 1; at >= 0; at--) {
    if (text[at] === '\n') return at;
    if (text.charAt(at).trim() !== '') return undefined;
  }
  return -1;
}
