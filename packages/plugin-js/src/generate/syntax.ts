import { docLines, indented, separated, wrap, type Code, type Layout } from '@ea/core';

export const LAYOUT: Layout = { indent: '  ', width: 100 };

export function block(head: string, ...body: Code[]): Code {
  return [`${head} {`, indented(body), '}'];
}

export function stringLiteral(text: string): string {
  const inner = JSON.stringify(text).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'");
  return `'${inner}'`;
}

/** A string that holds the values of expressions. */
export function template(parts: readonly (string | { readonly code: string })[]): string {
  if (parts.every((part) => typeof part === 'string')) return stringLiteral(parts.join(''));
  const texts = parts.map((part) =>
    typeof part === 'string' ? part.replace(/[\\`$]/g, '\\$&') : `\${${part.code}}`,
  );
  return `\`${texts.join('')}\``;
}

/** Of our own prose, with what follows a tag's first line indented. */
export function paragraph(text: string): string[] {
  const indent = text.startsWith('@') ? '  ' : '';
  return wrap(text, LAYOUT.width - 6).map((line, index) => (index > 0 ? indent + line : line));
}

/** A user's comment. An editor would take an `@` for a tag, and `@internal` even removes a function. */
export function userDoc(doc: string | undefined, summary: string): string[] {
  const lines = docLines(doc).map((line) => line.replace(/(?<![\w`\\])@/g, '\\@'));
  return lines.length > 0 ? lines : [summary];
}

/** Paragraphs, each a list of lines. */
export function docComment(...paragraphs: readonly (readonly string[])[]): Code {
  const blocks = paragraphs
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.map((line) => line.replaceAll('*/', '*\\/')));
  const [only, second] = blocks.flat();
  if (only === undefined) return undefined;
  if (second === undefined && only.length < LAYOUT.width - 10) return `/** ${only} */`;
  const starred = blocks.map((lines) => lines.map((line) => ` * ${line}`.trimEnd()));
  return ['/**', separated(starred, ' *'), ' */'];
}
