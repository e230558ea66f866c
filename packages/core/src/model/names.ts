import { closest, distance } from 'fastest-levenshtein';

export const IDENTIFIER: RegExp = /^[A-Za-z_][A-Za-z0-9_]*$/;

/** Whether Eä keeps the word for itself, as a keyword or a type. */
export function isReservedInEa(name: string): boolean {
  return /^(func|export|return|let|mut|if|else|while|true|false|struct|restrict|unroll|foreach|for|in|const|splat|bool|[iuf](8|16|32|64)(x\d+)?)$/.test(
    name,
  );
}

/** Symbols that the linker step adds start with this, so no export may. */
export const OWN_SYMBOL_PREFIX = '__ea_';

/** A `const char[]` in the library that holds the fingerprint of its interface. */
export const FINGERPRINT_SYMBOL = '__ea_fingerprint';

/** What follows the last slash or backslash. */
export function lastPart(path: string): string {
  return path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
}

/** Whether a file that the user names is metadata, and not a source. */
export function isMetadata(path: string): boolean {
  return /\.json$/i.test(path);
}

/** @internal Whether a file that the user names is a source. */
export function isSource(path: string): boolean {
  return /\.ea$/i.test(path);
}

/** @internal Whether an `@include` may have this path: it is relative, and fit for every system. */
export function isIncludable(path: string): boolean {
  return /^(?!\/)[^\\:*?"<>|\p{Cc}\p{Cs}\p{Zl}\p{Zp}]+$/u.test(path);
}

/** The module that a `.ea` or `.ea.json` file defines: its stem, made an identifier. */
export function moduleName(path: string): string {
  const stem = lastPart(path).replace(isMetadata(path) ? /(\.ea)?\.json$/i : /\.ea$/, '');
  return stem
    .normalize()
    .replace(/[^A-Za-z0-9_]/gu, '_')
    .replace(/^(?=\d|$)/, '_');
}

export function metadataFileName(module: string): string {
  return `${module}.ea.json`;
}

/** A hint that offers the nearest of `known` if one is near, and else lists them. */
export function suggest(name: string, known: readonly string[]): string | undefined {
  if (known.length === 0) return undefined;
  const near = known.filter(({ length }) => Math.abs(length - name.length) <= 2);
  const nearest = name.length <= 64 && near.length > 0 ? closest(name, near) : undefined;
  if (nearest !== undefined && distance(name, nearest) <= Math.min(2, name.length / 2)) {
    return `did you mean \`${nearest}\`?`;
  }
  const listed = known.slice(0, 20).map((each) => `\`${each}\``);
  return `expected one of ${listed.join(', ')}${known.length > listed.length ? ', ...' : ''}`;
}

/** What the specification takes for the name of an array's length. */
export const LENGTH_NAMES: ReadonlySet<string> = new Set([
  'n',
  'len',
  'length',
  'count',
  'size',
  'num',
]);
