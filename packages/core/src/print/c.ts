// What C and C++ spell alike.
import { I64 } from '../model/expression';
import type { ScalarType } from '../model/types';

/** The keywords of C23. C++ has more. */
export const C_KEYWORDS: ReadonlySet<string> = new Set(
  `alignas alignof asm auto bool break case char const constexpr continue default do double else
  enum extern false float for goto if inline int long nullptr register restrict return short signed
  sizeof static static_assert struct switch thread_local true typedef typeof typeof_unqual union
  unsigned void volatile while`.split(/\s+/),
);

/** The type of a parameter, an element or a field: `int32_t`, `float`. */
export function cType(type: ScalarType): string {
  if (type === 'bool') return 'bool';
  if (type === 'f32') return 'float';
  if (type === 'f64') return 'double';
  return `${type.startsWith('u') ? 'u' : ''}int${type.slice(1)}_t`;
}

/** The type to declare a kernel's result as. A `bool` is a byte of which only bit 0 counts. */
export function cResultType(type: ScalarType): string {
  return cType(type === 'bool' ? 'u8' : type);
}

/** An `i64` or a `u64` as a 64-bit literal, so that arithmetic on it is never done in `int`. */
export function cInteger(value: bigint): string {
  // C has no negative literals, and the magnitude of this one is no `i64`.
  if (value === I64.min) return `(${String(value + 1n)}LL - 1)`;
  return `${String(value)}${value > I64.max ? 'ULL' : 'LL'}`;
}

/** A string literal in plain ASCII that holds the text as UTF-8. */
export function cString(text: string): string {
  // A second `?` could start a trigraph. Octal escapes end after three digits; hex ones never do.
  const escaped = text.replace(/["\\]|(?<=\?)\?|[^ -~]/gu, (character) => {
    if ('"\\?'.includes(character)) return `\\${character}`;
    if (character === '\n') return '\\n';
    const bytes = [...new TextEncoder().encode(character)];
    return bytes.map((byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('');
  });
  return `"${escaped}"`;
}
