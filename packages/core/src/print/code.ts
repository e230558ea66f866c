/**
 * Lines of code. A string is one line and `''` a blank one; `false` and `undefined` are nothing. A
 * function is told how many columns are left at its indentation.
 */
export type Code =
  | string
  | false
  | undefined
  | readonly Code[]
  | { readonly indented: Code }
  | ((room: number) => Code);

export interface Layout {
  /** One level of indentation. */
  readonly indent: string;
  readonly width: number;
}

export function render(code: Code, { indent, width }: Layout): string {
  // A line is a tree of the strings that made it, many times its size, until it is joined.
  const parts: string[] = [];
  let lines: string[] = [];
  const write = (part: Code, margin: string): void => {
    if (part === false || part === undefined) return;
    if (typeof part === 'string') {
      if (lines.length === 1000) {
        parts.push(lines.join('\n'));
        lines = [];
      }
      lines.push(part === '' ? '' : margin + part);
    } else if (typeof part === 'function') write(part(width - margin.length), margin);
    else if ('indented' in part) write(part.indented, margin + indent);
    else for (const child of part) write(child, margin);
  };
  write(code, '');
  return [...parts, lines.join('\n'), ''].join('\n');
}

/**
 * Code for the left margin, laid out now. That takes far less memory than its parts, and less time
 * whenever it is rendered, which counts in a module of thousands of functions.
 */
export function laidOut(code: Code, layout: Layout): Code {
  return isEmpty(code) ? undefined : textAsCode(render(code, layout));
}

/** Apart from `laidOut`, so that the function holds on to nothing but the text. */
function textAsCode(text: string): Code {
  return () => text.slice(0, -1).split('\n');
}

export function indented(...code: Code[]): Code {
  return { indented: code };
}

/** The blocks that are not empty, with `gap` between each two. */
export function separated(blocks: readonly Code[], gap: Code = ''): Code {
  return blocks.filter((block) => !isEmpty(block)).map((block, index) => [index > 0 && gap, block]);
}

function isEmpty(code: Code): boolean {
  return Array.isArray(code) ? code.every(isEmpty) : code === false || code === undefined;
}

/** Items between commas: on one line if they fit, and else one to a line. */
export function commaList(
  open: string,
  items: readonly string[],
  close: string,
  { trailingComma = true }: { trailingComma?: boolean | undefined } = {},
): Code {
  return (room) => {
    const line = `${open}${items.join(', ')}${close}`;
    if (line.length <= room || items.length === 0) return line;
    const last = trailingComma ? items.length : items.length - 1;
    return [open, indented(items.map((item, index) => (index < last ? `${item},` : item))), close];
  };
}
