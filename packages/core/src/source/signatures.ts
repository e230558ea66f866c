import { listExcess, phraseExcess } from '../model/limits';
import type { Cursor } from './cursor';
import { refuseExcess } from './faults';
import type { ParamSyntax } from './syntax';
import type { Phrase, Token } from './tokens';

const PARAM_HINT = 'parameters look like `data: *f32, out result: *mut f32 [cap: n]`';
const CAP_HINT = 'write `[cap: <elements>]` or `[cap: <elements>, count: <filled>]`';

export interface ParamList {
  readonly params: ParamSyntax[];
  readonly trailingComma?: Token;
}

export function parseParams(cursor: Cursor): ParamList {
  cursor.expect('(', PARAM_HINT);
  const params: ParamSyntax[] = [];
  let trailingComma: Token | undefined;
  while (!cursor.accept(')')) {
    if (params.length > 0 && !trailingComma) throw cursor.unexpected('`,` or `)`', PARAM_HINT);
    refuseExcess(listExcess('parameters', params.length + 1), cursor.peek());
    params.push(parseParam(cursor));
    trailingComma = cursor.accept(',');
  }
  return { params, trailingComma };
}

function parseParam(cursor: Cursor): ParamSyntax {
  // `out` is also a common name for a parameter.
  const out = cursor.peek(1).kind === 'name' && !!cursor.accept('out');
  const name = cursor.name('a parameter', PARAM_HINT);
  cursor.expect(':', PARAM_HINT);
  const type = parseTypePhrase(cursor);
  if (!cursor.accept('[')) return { name, type, out };

  const cap = parseClause(cursor, 'cap');
  const count = cursor.accept(',') && parseClause(cursor, 'count');
  cursor.expect(']', CAP_HINT);
  return { name, type, out, cap, count };
}

function parseClause(cursor: Cursor, keyword: string): Phrase {
  cursor.expect(keyword, CAP_HINT);
  cursor.expect(':', CAP_HINT);
  const tokens: Token[] = [];
  while (!cursor.atEnd() && ![',', ']', '{', ':', '?'].includes(cursor.peek().text)) {
    const { text } = cursor.peek();
    if ((text === 'min' || text === 'max') && cursor.peek(1).text === '(') {
      const hint = `the compiler takes no \`${text}\` in a ${keyword}: pass that value as a parameter`;
      throw cursor.unexpected('plain arithmetic', hint);
    }
    gather(tokens, cursor.next());
  }
  if (tokens.length === 0) throw cursor.unexpected('an expression', CAP_HINT);
  return phrase(tokens);
}

export function parseTypePhrase(cursor: Cursor): Phrase {
  const tokens: Token[] = [];
  while (cursor.peek().text === '*') {
    for (const word of ['*', 'restrict', 'mut'])
      if (cursor.accept(word)) gather(tokens, cursor.last);
  }
  const hint = 'types look like `i32`, `*f32`, `*mut f32` or `*restrict mut f32`';
  if (cursor.peek().text === 'restrict') throw cursor.unexpected('a type', hint);
  return phrase([...tokens, cursor.name('a type', hint)]);
}

/** The model judges a phrase; this only keeps an absurd one from being gathered first. */
function gather(tokens: Token[], token: Token): void {
  refuseExcess(phraseExcess(tokens.push(token)), tokens[0] ?? token);
}

/** Joins tokens with blanks for whatever lay between them, so offsets still match the file's. */
function phrase(tokens: readonly Token[]): Phrase {
  const start = tokens[0]?.start ?? 0;
  const text = tokens
    .map((token, index) => token.text.padStart(token.end - (tokens[index - 1]?.end ?? start)))
    .join('');
  return { text, start, end: start + text.length };
}
