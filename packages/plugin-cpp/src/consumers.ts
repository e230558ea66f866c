import type { ConsumerSpec } from '@ea/core/inference';

/** Clang's tools read this file too. It has one argument a line, so nothing in it is quoted. */
export const FLAGS_FILE = 'compile_flags.txt';

const INCLUDE = /^(-I|-isystem|-iquote)/;

/** A project uses the folders on its include path. */
export const consumers: ConsumerSpec = {
  manifest: FLAGS_FILE,
  mentions: ({ text }) =>
    flagsIn(text).flatMap((flag, index, flags) => {
      if (!INCLUDE.test(flag)) return [];
      const path = flag.replace(INCLUDE, '') || flags[index + 1];
      return path ? { kind: 'path', path } : [];
    }),
};

export function flagsIn(text: string): string[] {
  return text.split('\n').flatMap((line) => line.trim() || []);
}
