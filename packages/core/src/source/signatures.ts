import { tooMany } from '../model/build/excess';
import { LIMITS } from '../model/limits';
import { LimitFault, type Cursor } from './cursor';
import type { ParamSyntax, Phrase } from './syntax';
import type { Token } from './tokens';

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
    if (params.length === LIMITS.members)
      throw new LimitFault(cursor.peek(), tooMany('parameters'));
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
  const from = cursor.position;
  while (!cursor.atEnd() && ![',', ']', '{', ':', '?'].includes(cursor.peek().text)) {
    const { text } = cursor.peek();
    if ((text === 'min' || text === 'max') && cursor.peek(1).text === '(') {
      const hint = `the compiler takes no \`${text}\` in a ${keyword}: pass that value as a parameter`;
      throw cursor.unexpected('plain arithmetic', hint);
    }
    cursor.next();
    checkLength(cursor, from);
  }
  if (cursor.position === from) throw cursor.unexpected('an expression', CAP_HINT);
  return phrase(cursor.since(from));
}

export function parseTypePhrase(cursor: Cursor): Phrase {
  const from = cursor.position;
  while (cursor.accept('*')) {
    checkLength(cursor, from);
    cursor.accept('restrict');
    cursor.accept('mut');
  }
  const hint = 'types look like `i32`, `*f32`, `*mut f32` or `*restrict mut f32`';
  if (cursor.peek().text === 'restrict') throw cursor.unexpected('a type', hint);
  cursor.name('a type', hint);
  return phrase(cursor.since(from));
}

/** The model judges a phrase; this only keeps an absurd one from being gathered first. */
function checkLength(cursor: Cursor, from: number): void {
  if (cursor.position - from <= 10 * LIMITS.expressionOperators) return;
  const message = 'this is far longer than a type or an expression may be';
  throw new LimitFault(cursor.peek(from - cursor.position), {
    severity: 'error',
    message,
    hint: 'shorten it',
  });
}

/** Joins tokens with blanks for whatever lay between them, so offsets still match the file's. */
function phrase(tokens: readonly Token[]): Phrase {
  const start = tokens[0]?.start ?? 0;
  const text = tokens
    .map((token, index) => token.text.padStart(token.end - (tokens[index - 1]?.end ?? start)))
    .join('');
  return { text, start, end: start + text.length };
}
