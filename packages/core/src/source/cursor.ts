import { quote, type Complaint, type Span } from '../model/diagnostic';
import type { Token } from './tokens';

export interface SourceFault extends Complaint {
  readonly span: Span;
}

/** Abandons the construct being parsed. */
export class SyntaxFault extends Error {
  readonly fault: SourceFault;

  constructor(span: Span, message: string, hint: string) {
    super(message);
    this.fault = { severity: 'error', span, message, hint };
  }
}

/** Abandons the whole file, which is beyond a limit and may be huge. */
export class LimitFault extends SyntaxFault {
  constructor(span: Span, { message, hint = '' }: Complaint) {
    super(span, message, hint);
  }
}

/** A position in a sequence of tokens, after which comes an `end` token for ever. */
export class Cursor {
  position = 0;
  private readonly tokens: Token[] = [];
  private readonly rest: Iterator<Token, unknown>;

  constructor(tokens: Iterable<Token>) {
    this.rest = tokens[Symbol.iterator]();
  }

  peek(ahead = 0): Token {
    const index = this.position + ahead;
    while (this.tokens.length <= index) {
      const next = this.rest.next();
      if (next.done) break;
      this.tokens.push(next.value);
    }
    return this.tokens[index] ?? this.end();
  }

  private end(): Token {
    const { line = 1, end = 0 } = this.tokens.at(-1) ?? {};
    return { kind: 'end', text: '', line, start: end, end };
  }

  atEnd(): boolean {
    return this.peek().kind === 'end';
  }

  next(): Token {
    const token = this.peek();
    if (token.kind !== 'end') this.position++;
    return token;
  }

  accept(text: string): Token | undefined {
    return this.peek().text === text ? this.next() : undefined;
  }

  expect(text: string, hint: string): Token {
    const token = this.accept(text);
    if (!token) throw this.unexpected(quote(text), hint);
    return token;
  }

  name(what: string, hint: string): Token {
    if (this.peek().kind !== 'name') throw this.unexpected(what, hint);
    return this.next();
  }

  /** The tokens passed since `position`. */
  since(position: number): Token[] {
    return this.tokens.slice(position, this.position);
  }

  unexpected(wanted: string, hint: string): SyntaxFault {
    const token = this.peek();
    const found = token.kind === 'end' ? 'the end of the file' : quote(token.text);
    return new SyntaxFault(token, `expected ${wanted}, found ${found}`, hint);
  }
}
