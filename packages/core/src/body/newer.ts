// Tells which other version of the compiler has the syntax that this one has refused, if any has.
import { quote, type Span } from '../model/diagnostic';
import type { Dialect } from '../model/dialect';
import { absentTypeHint } from '../model/types';
import { Cursor } from '../source/cursor';
import type { SourceReading } from '../source/read-source';
import { versionWithIntrinsic } from './intrinsics';
import { versionWithType } from './vectors';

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

const NO_SUCH_MATHS =
  /^(a?(sin|cos|tan)h?|atan2|log(2|10|1p)?|exp(2|m1)|pow|erf|cbrt|floor|ceil|round)$/;

/** For an error about a name that other languages have, where the nearest spelling would mislead. */
export function absentHint(message: string, { minor }: Dialect): string | undefined {
  const name = /^undefined function '(\w+)'/.exec(message)?.[1];
  if (name === undefined) return absentTypeHint(/ type '?(\w+)/.exec(message)?.[1] ?? '');
  if (name === 'maddubs_i32' && minor >= 11) {
    return 'version 1.11 of the compiler removed it: give the result of `maddubs_i16` to `madd_i16`, with a vector of ones';
  }
  if (!NO_SUCH_MATHS.test(name)) return undefined;
  const approximate = `${name}_approx_f32`;
  const since = versionWithIntrinsic(approximate);
  const other = since
    ? `, or from version 1.${since} of the compiler use ${quote(approximate)} on a vector`
    : '';
  return `Eä has no ${quote(name)}: write a \`func\` of your own${other}`;
}

export function needsVersion(what: string, minor: number, { version }: Dialect): string {
  return `${what} needs version 1.${minor} of the Eä compiler, and this is ${version}: build one from github.com/petlukk/eacompute, and give its path in EA_COMPILER or the \`compiler\` option`;
}
