import { docLines, separated, wrap, type Code } from '@ea/core';

/** Paragraphs of Markdown, each a list of lines. */
export type Markdown = readonly (readonly string[])[];

/** What is left for text after indentation and `/// `. */
const WIDTH = 88;

export function docComment(paragraphs: Markdown, marker: '///' | '//!' = '///'): Code {
  const blocks = paragraphs.map((lines) => lines.map((line) => `${marker} ${line}`.trimEnd()));
  return separated(blocks, marker);
}

/** A line that began with an operator would start a list, so code is never broken. */
export function paragraph(text: string, width = WIDTH): string[] {
  const bound = text.replace(/`[^`]*`/g, (code) => code.replaceAll(' ', '\0'));
  return wrap(bound, width).map((line) => line.replaceAll('\0', ' '));
}

export function bullets(items: readonly string[]): string[] {
  return items.flatMap((item) =>
    paragraph(item, WIDTH - 2).map((line, index) => `${index === 0 ? '-' : ' '} ${line}`),
  );
}

/** Nothing, if the section would be empty. */
export function section(title: string, ...body: Markdown): Markdown {
  return body.some((lines) => lines.length > 0) ? [[`# ${title}`], ...body] : [];
}

/**
 * A user's comment. rustdoc would run indented or fenced text as a test, and take brackets for
 * links or HTML, so any paragraph that is not plain prose is shown as it is, in a `text` block.
 */
export function userDoc(doc: string | undefined, summary: string): Markdown {
  const paragraphs = docLines(doc)
    .join('\n')
    .split(/\n{2,}/)
    .filter((text) => text !== '')
    .map((text) => text.split('\n'));
  const shown = paragraphs.map((lines) => (lines.every(isProse) ? lines : fenced(lines)));
  return paragraphs[0]?.every(isProse) ? shown : [[summary], ...shown];
}

function isProse(line: string): boolean {
  const outsideCode = line.replace(/(?<!`)`[^`]+`(?!`)/g, 'code').replace(/ [*<>]=?(?= )/g, '');
  const startsPlainly = /^([\p{L}("']|\d+(?![\d.)])|\d+\.\d)/u.test(outsideCode);
  return startsPlainly && !/[`*<>[\]\\|~&]|:\/\/|\b_|_\b/.test(outsideCode);
}

function fenced(lines: readonly string[]): string[] {
  const runs = lines.join('\n').match(/`+/g) ?? [];
  const fence = '`'.repeat(runs.reduce((most, run) => Math.max(most, run.length + 1), 3));
  return [`${fence}text`, ...lines, fence];
}
