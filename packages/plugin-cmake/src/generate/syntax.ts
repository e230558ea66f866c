/** A quoted argument that stays text. */
export function quoted(text: string): string {
  return `"${text.replace(/["$\\]/g, '\\$&').replaceAll('\n', '\\n')}"`;
}

/** What no quoting protects in a path: CMake reads it as a list, a folder or an expression. */
export function unusablePart(path: string): string | undefined {
  return /[;\\\p{Cc}]|\$</u.exec(path)?.[0];
}
