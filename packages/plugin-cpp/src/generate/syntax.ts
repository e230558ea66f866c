import { cString, isReservedInC, render, type Code, type Layout } from '@ea/core';

export const LAYOUT: Layout = { indent: '    ', width: 100 };

/** Those of C++26 that C lacks. */
const KEYWORDS = new Set(
  `and and_eq bitand bitor catch char8_t char16_t char32_t class co_await co_return co_yield compl
  concept const_cast consteval constinit contract_assert decltype delete dynamic_cast explicit
  export friend mutable namespace new noexcept not not_eq operator or or_eq private protected public
  reinterpret_cast requires static_cast template this throw try typeid typename using virtual
  wchar_t xor xor_eq`.split(/\s+/),
);

export function isReserved(name: string): boolean {
  return KEYWORDS.has(name) || isReservedInC(name);
}

/** Items between commas, as many to a line as fit. The last of `open` is an opening bracket. */
export function packed(open: string, items: readonly string[], close: string): Code {
  return (room) => {
    const whole = `${open}${items.join(', ')}${close}`;
    if (whole.length <= room || items.length === 0) return whole;
    const lines: string[] = [];
    items.forEach((item, index) => {
      const text = item + (index < items.length - 1 ? ',' : close);
      const joined = `${lines.at(-1) ?? ''} ${text}`;
      if (index > 0 && joined.length <= room) lines[lines.length - 1] = joined;
      else lines.push(LAYOUT.indent + text);
    });
    return [open, lines];
  };
}

/** A text as string literals that are short enough for a line each. */
export function stringPieces(text: string): string[] {
  return (text.match(/[^]{1,76}$|[^]{1,76} |[^ ]+ ?| /gu) ?? []).map(cString);
}

/** The identifiers in some code, and its `std::` names, but for comments, pragmas and strings. */
export function namesIn(code: Code): Set<string> {
  const tokens = render(code, LAYOUT).matchAll(
    /\/\/.*|#pragma.*|\/\*[^]*?\*\/|"(?:[^"\\]|\\.)*"|\b((?:\w+::)?[A-Za-z_]\w*)/g,
  );
  return new Set(Array.from(tokens).flatMap(([, name]) => name ?? []));
}
