import {
  commaList,
  docLines,
  formatLiteral,
  indented,
  wrap,
  type Code,
  type Literal,
} from '@ea/core';

export const LAYOUT = { indent: '    ', width: 100 } as const;

const KEYWORDS = new Set(
  `False None True and as assert async await break class continue def del elif else except finally
  for from global if import in is lambda nonlocal not or pass raise return try while with yield`.split(
    /\s+/,
  ),
);

/** Keywords, and the `__names__` that Python itself gives meaning to. */
export function isReserved(name: string): boolean {
  return KEYWORDS.has(name) || /^__\w*[^_]__$/.test(name);
}

export function literal(value: Literal): string {
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  return formatLiteral(value);
}

/** A string literal in plain ASCII. */
export function string(text: string): string {
  const escaped = text.replace(/["\\]|[^ -~]/gu, (character) => {
    if (character === '"' || character === '\\') return `\\${character}`;
    const hex = (character.codePointAt(0) ?? 0).toString(16);
    return hex.length > 4 ? `\\U${hex.padStart(8, '0')}` : `\\u${hex.padStart(4, '0')}`;
  });
  return `"${escaped}"`;
}

/** `__all__`, in isort's order: constants, classes, then the rest, with numbers by their value. */
export function exportList(names: readonly string[]): Code {
  const key = (name: string): string => {
    const rank = /^(?=.*[A-Z])[^a-z]{2,}$/.test(name) ? 0 : /^[A-Z]/.test(name) ? 1 : 2;
    return `${rank}${name.replace(/\d+/g, (digits) => digits.padStart(20, '0'))}`;
  };
  const sorted = names
    .map((name) => [key(name), name] as const)
    .sort(([a], [b]) => (a < b ? -1 : 1));
  return commaList(
    '__all__ = [',
    sorted.map(([, name]) => string(name)),
    ']',
  );
}

/** A titled part of a docstring, in the style of Google's guide. */
export interface DocSection {
  readonly title: string;
  readonly entries: readonly string[];
}

/** `paragraphs` may be a user's text. Their lines are kept; the entries of sections are wrapped. */
export function docstring(
  paragraphs: readonly (string | undefined)[],
  sections: readonly DocSection[] = [],
): Code {
  return (room) => {
    const blocks = [
      ...paragraphs.map(docLines),
      ...sections
        .filter(({ entries }) => entries.length > 0)
        .map(({ title, entries }) => [`${title}:`, ...entries.flatMap((each) => hang(each, room))]),
    ].filter((lines) => lines.length > 0);
    const [first = '', ...rest] = blocks
      .flatMap((lines, index) => (index > 0 ? ['', ...lines] : lines))
      .map((line) => line.replaceAll('\\', '\\\\').replace(/"(?="|$)/g, '\\"'));
    return rest.length === 0 ? `"""${first}"""` : [`"""${first}`, rest, '"""'];
  };
}

function hang(entry: string, room: number): string[] {
  const { indent } = LAYOUT;
  return wrap(entry, room - 2 * indent.length).map(
    (line, index) => indent.repeat(index > 0 ? 2 : 1) + line,
  );
}

export function comment(text: string | undefined): Code {
  // In a file's first two lines a comment could set its encoding, but none of these stands there.
  return docLines(text).map((line) => `#: ${line}`.trimEnd());
}

/** `raise <error>(<message>)`, where `{ code }` parts are formatted into the text. */
export function raise(error: string, message: readonly (string | { code: string })[]): Code {
  return withMessage(`raise ${error}`, message);
}

/** `<callee>(<message>)`, in the same way. */
export function withMessage(callee: string, message: Parameters<typeof raise>[1]): Code {
  const words = message.flatMap<(typeof message)[number]>((part) =>
    typeof part === 'string' ? part.split(/(?<= )/) : [part],
  );
  const quoted = (parts: typeof words): string => {
    if (parts.every((part) => typeof part === 'string')) return string(parts.join(''));
    const pieces = parts.map((part) =>
      typeof part === 'string'
        ? string(part).slice(1, -1).replace(/[{}]/g, '$&$&')
        : `{${part.code}}`,
    );
    return `f"${pieces.join('')}"`;
  };

  return (room) => {
    const line = `${callee}(${quoted(words)})`;
    if (line.length <= room) return line;
    const lines: (typeof words)[] = [];
    for (const word of words) {
      const last = lines.at(-1);
      if (last && quoted([...last, word]).length <= room - LAYOUT.indent.length) last.push(word);
      else lines.push([word]);
    }
    return [`${callee}(`, indented(lines.map(quoted)), ')'];
  };
}
