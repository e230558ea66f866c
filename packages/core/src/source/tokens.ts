import type { Span } from '../model/diagnostic';

/** A stretch of a file, with its text. */
export interface Phrase extends Span {
  readonly text: string;
}

export interface Token extends Phrase {
  /** Keywords are names. Any character that starts no other token is a symbol. */
  readonly kind: 'name' | 'number' | 'string' | 'symbol' | 'end';
}

/** Patterns for the two things within which no other token counts. */
export const COMMENT = String.raw`//[^\n]*`;
export const STRING = '"[^"]*"';

// Each group is one kind of token. Named groups would cost an object for every token.
const TOKEN = new RegExp(
  [
    `(${COMMENT})`,
    String.raw`([A-Za-z_]\w*)`,
    String.raw`(0x[\da-fA-F]+|0b[01]+|(?:\d+(?:\.\d+)?|\.\d+)(?:e[-+]?\d+)?)`,
    `(${STRING})`,
    String.raw`\.\.|\.(?:<<|>>|[<>=!]=|[-+*/<>&|^])|->|<<|>>|[<>=!]=|&&|\|\||\S`,
  ].join('|'),
  'gu',
);

/**
 * The first token of `source` from the offset `from` in its file. It never fails: judging a stray
 * character is the parser's job.
 */
export function tokenAfter(source: Phrase, from: number): Token {
  TOKEN.lastIndex = from - source.start;
  for (let match = TOKEN.exec(source.text); match; match = TOKEN.exec(source.text)) {
    const { 0: text, 1: comment, 2: name, 3: number, 4: string } = match;
    if (comment) continue;
    const kind = name ? 'name' : number ? 'number' : string ? 'string' : 'symbol';
    const start = source.start + match.index;
    return { kind, text, start, end: start + text.length };
  }
  return { kind: 'end', text: '', start: from, end: from };
}
