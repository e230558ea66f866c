import { printParseErrorCode, visit, type JSONVisitor, type ParseError } from 'jsonc-parser';
import { EaError, failure, placeIn, type TextFile } from '../diagnostic';
import { LIMITS, SEE_LIMITS } from '../limits';

const HINT = 'write it again with `ea <file>.ea --lib`';

/** The value of a JSON file. Throws EaError, with the place of a fault in its syntax. */
export function parseJson(file: TextFile): unknown {
  const excess = findBulk(file.text);
  if (excess) throw failure(excess, { file: file.name, hint: HINT, ...SEE_LIMITS });
  try {
    return JSON.parse(file.text);
  } catch {
    throw syntaxFailure(file);
  }
}

/** JSON.parse would spend seconds on a file of tiny values, so they are counted first. */
function findBulk(text: string): string | undefined {
  const marks = /[",[\]{}]/g;
  let [values, depth] = [0, 0];
  while (marks.test(text)) {
    const mark = text[marks.lastIndex - 1];
    if (mark === '"') {
      marks.lastIndex = endOfString(text, marks.lastIndex);
    } else if (mark === ']' || mark === '}') {
      depth--;
    } else if (mark !== ',' && ++depth > LIMITS.metadataDepth) {
      return `the file is nested more than ${LIMITS.metadataDepth} deep`;
    } else if (++values > LIMITS.metadataValues) {
      return `the file has more than ${LIMITS.metadataValues} values`;
    }
  }
  return undefined;
}

function endOfString(text: string, from: number): number {
  for (let at = text.indexOf('"', from); at >= 0; at = text.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (text[at - 1 - backslashes] === '\\') backslashes++;
    if (backslashes % 2 === 0) return at + 1;
  }
  return text.length;
}

function syntaxFailure(file: TextFile): EaError {
  const end = file.text.trimEnd().length;
  const first = firstSyntaxError(file.text);
  const cause = first && printParseErrorCode(first.error).replace(/\B[A-Z]/g, ' $&');
  let message = `this is not valid JSON${cause ? `: ${cause.toLowerCase()}` : ''}`;
  if (first && first.offset + first.length >= end) message += '; the file seems to be cut off';
  if (end === 0) message = 'the file is empty';

  const start = Math.min(first?.offset ?? 0, end);
  const complaint = { severity: 'error', message, hint: HINT } as const;
  return new EaError([placeIn(file)(complaint, { start, end: start + 1 })]);
}

/** JSON.parse gives no positions, so a faulty file is parsed again, as far as its first fault. */
function firstSyntaxError(text: string): ParseError | undefined {
  let first: ParseError | undefined;
  const onError: JSONVisitor['onError'] = (error, offset, length) => {
    first = { error, offset, length };
    throw new SyntaxError();
  };
  try {
    visit(text, { onError }, { disallowComments: true });
  } catch (error) {
    if (!first) throw error;
  }
  return first;
}
