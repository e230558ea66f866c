import { LIMITS } from '../model/limits';
import type { Cursor } from './cursor';
import { refuseExcess, SyntaxFault } from './faults';
import { COMMENT, STRING, type Phrase } from './tokens';

const MARK = new RegExp(String.raw`${COMMENT}|${STRING}|\b(?:export|func)\b|[(){}[\]]`, 'g');

const TOO_DEEP = {
  message: `this is nested more than ${LIMITS.blockDepth} deep`,
  hint: 'move the inner part into a function',
};

/**
 * Passes what lies between `open` and its matching `close`, and returns it. Bodies are most of a
 * file, so only their brackets are looked at here.
 */
export function skipGroup(cursor: Cursor, open: string, close: string, hint: string): Phrase {
  const opening = cursor.expect(open, hint);
  const { source } = cursor;
  const from = opening.end - source.start;
  let [depth, nesting] = [1, 1];

  MARK.lastIndex = from;
  for (;;) {
    const match = MARK.exec(source.text);
    const start = match ? source.start + match.index : source.end;
    const mark = match?.[0];
    if (mark === undefined || mark === 'export' || mark === 'func') {
      cursor.skipTo(start);
      const message = `this \`${open}\` is never closed`;
      throw new SyntaxFault(opening, { message, hint: `add a \`${close}\`` });
    }
    if (mark === open) depth++;
    if (mark === close && --depth === 0) {
      cursor.skipTo(start + 1);
      return {
        text: source.text.slice(from, start - source.start),
        start: opening.end,
        end: start,
      };
    }
    if (mark === '}' || mark === ')' || mark === ']') nesting--;
    // The compiler recurses, and would run out of stack.
    if ((mark === '{' || mark === '(' || mark === '[') && ++nesting > LIMITS.blockDepth) {
      refuseExcess(TOO_DEEP, { start, end: start + 1 });
    }
  }
}
