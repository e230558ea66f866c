import { quote } from '../model/diagnostic';
import { nameExcess } from '../model/limits';
import { refuseExcess, SyntaxFault } from './faults';
import { tokenAfter, type Phrase, type Token } from './tokens';

/** A position among the tokens of a source, after which comes an `end` token for ever. */
export class Cursor {
  /** The token that was passed last. */
  last: Token;
  private readonly ahead: Token[] = [];
  private passed = 0;

  /** Passing more than `limit` tokens gives up the file. */
  constructor(
    readonly source: Phrase,
    private readonly limit = Infinity,
  ) {
    this.last = { kind: 'end', text: '', start: source.start, end: source.start };
  }

  peek(distance = 0): Token {
    for (;;) {
      const token = this.ahead[distance];
      if (token) return token;
      this.ahead.push(tokenAfter(this.source, (this.ahead.at(-1) ?? this.last).end));
    }
  }

  atEnd(): boolean {
    return this.peek().kind === 'end';
  }

  next(): Token {
    this.last = this.peek();
    this.ahead.shift();
    if (++this.passed > this.limit) {
      const message = `the declarations have more than ${this.limit} tokens`;
      refuseExcess({ message, hint: 'split the file' }, this.last);
    }
    return this.last;
  }

  /** Goes on from an offset in the file, without reading what lies before it. */
  skipTo(offset: number): void {
    this.last = { kind: 'end', text: '', start: offset, end: offset };
    this.ahead.length = 0;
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
    const token = this.peek();
    if (token.kind !== 'name') throw this.unexpected(what, hint);
    refuseExcess(nameExcess(token.text), token);
    return this.next();
  }

  unexpected(wanted: string, hint: string): SyntaxFault {
    const token = this.peek();
    const found = token.kind === 'end' ? 'the end of the file' : quote(token.text);
    return new SyntaxFault(token, { message: `expected ${wanted}, found ${found}`, hint });
  }
}
