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

const END: Token = { kind: 'end', text: '', line: 1, start: 0, end: 0 };

/** A position in a list of tokens. */
export class Cursor {
  position = 0;

  constructor(private readonly tokens: readonly Token[]) {}

  peek(ahead = 0): Token {
    return this.tokens[this.position + ahead] ?? this.tokens.at(-1) ?? END;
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
