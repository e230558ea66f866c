// Tells which later version of the compiler has the syntax that this one has refused.
import { versionWithIntrinsic } from '../../body/intrinsics';
import { versionWithType } from '../../body/vectors';
import { quote, type Span } from '../../model/diagnostic';
import type { Dialect } from '../../model/dialect';
import { Cursor } from '../../source/cursor';
import type { SourceReading } from '../../source/read-source';

const BIT_OPERATORS = ['&', '|', '^', '<<', '>>'];

/** Looks along the line of the error. */
export function newerHint(reading: SourceReading, at: Span): string | undefined {
  const { file, dialect, declarations } = reading;
  const start = file.text.lastIndexOf('\n', at.start) + 1;
  const text = file.text.slice(start).split('\n', 1)[0] ?? '';
  const cursor = new Cursor({ text, start, end: start + text.length });
  const isOwn = (name: string): boolean => declarations.some((each) => each.name.text === name);
  let newest = { what: '', minor: dialect.minor };
  while (!cursor.atEnd()) {
    const [before, { text }] = [cursor.last.text, cursor.next()];
    const called = cursor.peek().text === '(' && !isOwn(text);
    const bareList = before === '=' && text === '[' && !/\]\s*[iuf]\d/.test(cursor.source.text);
    const minor =
      BIT_OPERATORS.includes(text) || bareList
        ? 11
        : called
          ? versionWithIntrinsic(text)
          : versionWithType(text);
    const what = bareList ? 'a vector with no type after it' : quote(text);
    if (minor && minor > newest.minor) newest = { what, minor };
  }
  return newest.what ? needsVersion(newest.what, newest.minor, dialect) : undefined;
}

export function needsVersion(what: string, minor: number, { version }: Dialect): string {
  return `${what} needs version 1.${minor} of the Eä compiler, and this is ${version}: build one from github.com/petlukk/eacompute, and give its path in EA_COMPILER or the \`compiler\` option`;
}
