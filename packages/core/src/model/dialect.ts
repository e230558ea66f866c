/** The compiler that is fetched unless the user names one. */
export const PINNED_VERSION = '1.10.0';

/** The minor versions of compiler 1 whose code generators are known. */
export const KNOWN_MINORS = { oldest: 10, newest: 15 } as const;

/** What a body means to one version of the compiler, where versions differ. */
export interface Dialect {
  /** As the compiler gives it. */
  readonly version: string;
  /** A version that is not known is read as the newest that is. */
  readonly minor: number;
  readonly known: boolean;
  /** A simple `if` and `else` may have both sides evaluated. */
  readonly speculates: boolean;
  /** A function of the file wins over an intrinsic of the same name. */
  readonly ownFirst: boolean;
}

export function dialectOf(version = PINNED_VERSION): Dialect {
  const given = Number(/^1\.(\d+)\.\d+$/.exec(version)?.[1]);
  const known = given >= KNOWN_MINORS.oldest && given <= KNOWN_MINORS.newest;
  const minor = known ? given : KNOWN_MINORS.newest;
  const later = minor > 10;
  return {
    version,
    minor,
    known,
    speculates: later,
    ownFirst: later,
  };
}
