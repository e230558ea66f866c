import type { Span } from '../model/diagnostic';

export interface Token extends Span {
  /** Keywords are names. Any character that starts no other token is a symbol. */
  readonly kind: 'name' | 'number' | 'string' | 'symbol' | 'end';
  readonly text: string;
  readonly line: number;
}

/** A `//` comment with a line to itself. Its span and text leave out the slashes. */
export interface CommentLine extends Span {
  readonly text: string;
  readonly line: number;
}

// Each group is one kind of token. Named groups would cost an object for every token.
const PATTERN = new RegExp(
  [
    String.raw`(//[^\n]*)`,
    String.raw`([A-Za-z_]\w*)`,
    String.raw`(0x[\da-fA-F]+|0b[01]+|(?:\d+(?:\.\d+)?|\.\d+)(?:e[-+]?\d+)?)`,
    String.raw`("[^"]*")`,
    String.raw`\n|\.\.|\.(?:<<|>>|[<>=!]=|[-+*/<>&|^])|->|[<>=!]=|&&|\|\||\S`,
  ].join('|'),
  'gu',
);

/**
 * Splits Eä source into tokens, as far as they are asked for, and adds the comments that it passes
 * to `comments`. It never fails: judging a stray character is the parser's job.
 */
export function* tokenize(source: string, comments: CommentLine[]): Generator<Token> {
  let line = 1;
  let lineHasCode = false;

  for (const match of source.matchAll(PATTERN)) {
    const { 0: text, 1: comment, 2: name, 3: number, 4: string, index: start } = match;
    const end = start + text.length;
    if (text === '\n') {
      line++;
      lineHasCode = false;
    } else if (comment) {
      const body = text.replace(/^\/+ ?/, '');
      if (!lineHasCode) comments.push({ text: body, line, start: end - body.length, end });
    } else {
      const kind = name ? 'name' : number ? 'number' : string ? 'string' : 'symbol';
      yield { kind, text, line, start, end };
      if (kind === 'string') line += text.split('\n').length - 1;
      lineHasCode = true;
    }
  }
}
