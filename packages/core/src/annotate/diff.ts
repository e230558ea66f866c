import type { TextFile } from '../model/diagnostic';
import { insertInText, type Insertion } from './insertions';

const CONTEXT = 3;

/** A line of the file, and the lines that it becomes. Both keep their ends. */
interface Line {
  readonly before: string;
  readonly after: readonly string[];
}

/** The insertions as a unified diff. They say which lines change, so nothing needs to be compared. */
export function unifiedDiff({ name, text }: TextFile, insertions: readonly Insertion[]): string {
  if (insertions.length === 0) return '';
  const lines = linesOf(text, insertions);
  const hunks: { from: number; to: number }[] = [];
  lines.forEach(({ before, after }, index) => {
    if (after.join('') === before) return;
    const [last, to] = [hunks.at(-1), Math.min(index + CONTEXT + 1, lines.length)];
    if (last && index - CONTEXT <= last.to) last.to = to;
    else hunks.push({ from: Math.max(0, index - CONTEXT), to });
  });

  let gained = 0;
  const printed = hunks.flatMap(({ from, to }) => {
    const own = lines.slice(from, to);
    const length = own.flatMap(({ after }) => after).length;
    const header = `@@ -${from + 1},${own.length} +${from + 1 + gained},${length} @@\n`;
    gained += length - own.length;
    return [header, ...own.flatMap(marked)];
  });
  const ended = printed.map((line) =>
    line.endsWith('\n') ? line : `${line}\n\\ No newline at end of file\n`,
  );
  return [`--- ${name}\n`, `+++ ${name}\n`, ...ended].join('');
}

function split(text: string): string[] {
  return text.split(/(?<=\n)/);
}

function linesOf(text: string, insertions: readonly Insertion[]): Line[] {
  let [start, next] = [0, 0];
  return split(text).map((before) => {
    const first = next;
    while ((insertions[next]?.at ?? Infinity) < start + before.length) next++;
    const own = insertions.slice(first, next).map((each) => ({ ...each, at: each.at - start }));
    start += before.length;
    return { before, after: split(insertInText(before, own)) };
  });
}

function marked({ before, after }: Line): string[] {
  const added = (lines: readonly string[]): string[] => lines.map((line) => `+${line}`);
  return after.at(-1) === before
    ? [...added(after.slice(0, -1)), ` ${before}`]
    : [`-${before}`, ...added(after)];
}
