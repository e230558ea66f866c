/** A quoted argument that stays text. */
export function quoted(text: string): string {
  return `"${text.replace(/["$\\]/g, '\\$&').replaceAll('\n', '\\n')}"`;
}

/** What no quoting protects in a path: `install` pastes it into a script as it is. */
export function unusablePart(path: string): string | undefined {
  return /[;"\\\p{Cc}]|\$\w*[<{]/u.exec(path)?.[0];
}
