// How generated C and C++ are laid out, and read back.
import { cString } from './c';
import { render, type Code, type Layout } from './code';

export const C_LAYOUT: Layout = { indent: '    ', width: 100 };

/** Items between commas, as many to a line as fit. The last of `open` is an opening bracket. */
export function cPacked(open: string, items: readonly string[], close: string): Code {
  return (room) => {
    const whole = `${open}${items.join(', ')}${close}`;
    if (whole.length <= room || items.length === 0) return whole;
    const lines: string[] = [];
    items.forEach((item, index) => {
      const text = item + (index < items.length - 1 ? ',' : close);
      const joined = `${lines.at(-1) ?? ''} ${text}`;
      if (index > 0 && joined.length <= room) lines[lines.length - 1] = joined;
      else lines.push(C_LAYOUT.indent + text);
    });
    return [open, lines];
  };
}

/** A text as string literals that are short enough for a line each. */
export function cStringPieces(text: string): string[] {
  return (text.match(/[^]{1,76}$|[^]{1,76} |[^ ]+ ?| /gu) ?? []).map(cString);
}

/** The identifiers in some code, and its `std::` names, but for comments, pragmas and strings. */
export function cNamesIn(code: Code): Set<string> {
  const tokens = render(code, C_LAYOUT).matchAll(
    /\/\/.*|#pragma.*|\/\*[^]*?\*\/|"(?:[^"\\]|\\.)*"|\b((?:\w+::)?[A-Za-z_]\w*)/g,
  );
  // One by one: a list of all the matches would be many times the size of the code.
  const names = new Set<string>();
  for (const [, name] of tokens) if (name) names.add(name);
  return names;
}
