import type { SourceFault } from './cursor';
import { isDirective, isKnownDirective } from './directives';
import type { Declaration } from './syntax';
import type { CommentLine } from './tokens';

export interface Comments {
  /** The file's opening comment, if a blank line parts it from the first declaration. */
  readonly header: readonly CommentLine[];
  /** The comment straight above each declaration. */
  readonly above: ReadonlyMap<Declaration, readonly CommentLine[]>;
  /** Directives that stand above no export, and so would be lost without a word. */
  readonly strays: readonly SourceFault[];
}

export function attachComments(
  comments: readonly CommentLine[],
  declarations: readonly Declaration[],
): Comments {
  const unattached = new Map(comments.map((comment) => [comment.line, comment]));
  const takeRun = (from: number, direction: 1 | -1): CommentLine[] => {
    const run: CommentLine[] = [];
    for (let next = unattached.get(from); next; next = unattached.get(next.line + direction)) {
      unattached.delete(next.line);
      run.push(next);
    }
    return direction === 1 ? run : run.reverse();
  };

  const above = new Map(
    declarations.map((each) => [each, each.lines.flatMap((line) => takeRun(line - 1, -1))]),
  );
  const firstLine = comments[0]?.line ?? 0;
  const header = firstLine < (declarations[0]?.name.line ?? Infinity) ? takeRun(firstLine, 1) : [];

  const onExports = new Set(
    [...above].flatMap(([each, lines]) => (each.kind === 'function' && each.exported ? lines : [])),
  );
  const strays = comments
    .filter((comment) => isKnownDirective(comment) && !onExports.has(comment))
    .map((span): SourceFault => {
      const hint = 'put it in the comment straight above an export, with no blank line between';
      return { severity: 'warning', span, message: 'this directive applies to nothing', hint };
    });
  return { header, above, strays };
}

/** The lines of a comment that are not directives. */
export function documentation(lines: readonly CommentLine[]): string | undefined {
  const prose = lines.filter((line) => !isDirective(line)).map((line) => line.text.trimEnd());
  return prose.join('\n').trim() || undefined;
}
