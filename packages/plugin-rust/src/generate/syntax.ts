import { indented, type Code, type Layout } from '@ea/core';

/** rustfmt's defaults. */
export const LAYOUT: Layout = { indent: '    ', width: 100 };
const ARGUMENTS_WIDTH = 60;

const RESERVED = new Set(
  `_ abstract as async await become box break const continue crate do dyn else enum extern false
  final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self
  Self static struct super trait true try type typeof unsafe unsized use virtual where while yield
  None Some Ok Err`.split(/\s+/),
);

/** Keywords of any edition, and the prelude's variants, which a parameter would match, not bind. */
export function isReserved(name: string): boolean {
  return RESERVED.has(name);
}

export function stringLiteral(text: string): string {
  const escaped = text
    .replace(/["\\]/g, '\\$&')
    .replace(/\p{Cs}/gu, '\uFFFD')
    .replace(/\p{C}/gu, (each) => `\\u{${(each.codePointAt(0) ?? 0).toString(16)}}`);
  return `"${escaped}"`;
}

export function block(head: string, body: Code, tail = ''): Code {
  return [`${head} {`, indented(body), `}${tail}`];
}

/** A call on one line, if rustfmt would leave it there. */
export function fits(line: string, args: readonly string[], room: number): boolean {
  return line.length <= room && (args.length < 2 || args.join(', ').length <= ARGUMENTS_WIDTH);
}

/** A call, or a tuple. rustfmt adds no comma after the last argument of a macro or an attribute. */
export function call(open: string, args: readonly string[], close: string): Code {
  return (room) => {
    const line = `${open}${args.join(', ')}${close}`;
    if (fits(line, args, room)) return line;
    const commas = /!\($|^#/.test(open) ? args.length - 1 : args.length;
    return [open, indented(args.map((arg, index) => (index < commas ? `${arg},` : arg))), close];
  };
}
