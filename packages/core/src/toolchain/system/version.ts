/** Holds the version of a project that has none in a `package.json`. `nx release` writes it. */
export const VERSION_FILE = 'version.txt';

/** That of a project which states none. */
export const FIRST_VERSION = '0.1.0';
