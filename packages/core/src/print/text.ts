/**
 * A user's documentation as lines that hold nothing a compiler could take for a line break, and
 * nothing that would show a reader other code than the compiler sees. Each language must still
 * escape whatever ends its own comments.
 */
export function docLines(doc: string | undefined): string[] {
  if (doc === undefined || doc.trim() === '') return [];
  return doc
    .trim()
    .split(/\r\n|[\n\r\v\f\x85\u2028\u2029]/)
    .map((line) =>
      line
        .replaceAll('\t', '    ')
        .replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}]/gu, '\uFFFD')
        .trimEnd(),
    );
}

/** Breaks prose at spaces into lines of at most `width`, where its words allow. */
export function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + 1 + word.length <= width) {
      lines[lines.length - 1] = `${last} ${word}`;
    } else {
      lines.push(word);
    }
  }
  return lines;
}
