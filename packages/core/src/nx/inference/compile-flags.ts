import type { ConsumerSpec } from './manifests';

/** Clang's tools read this file too. It has one argument a line, so nothing in it is quoted. */
export const FLAGS_FILE = 'compile_flags.txt';

const INCLUDE = /^(-I|-isystem|-iquote)/;

/** A project of C or of C++ uses the folders on its include path. */
export function compileFlagsConsumers(language: 'c' | 'cpp'): ConsumerSpec {
  return {
    manifest: FLAGS_FILE,
    mentions: ({ text }) => {
      const flags = flagsIn(text);
      const paths = flags.flatMap((flag, index) =>
        INCLUDE.test(flag) ? flag.replace(INCLUDE, '') || (flags[index + 1] ?? []) : [],
      );
      if (languageOf(flags, paths) !== language) return [];
      return paths.map((path) => ({ kind: 'path', path }));
    },
  };
}

export function flagsIn(text: string): string[] {
  return text.split('\n').flatMap((line) => line.trim() || []);
}

/** The standard tells, and where none is named the bindings do. */
function languageOf(flags: readonly string[], paths: readonly string[]): 'c' | 'cpp' {
  const standard = flags.findLast((flag) => flag.startsWith('-std='));
  if (standard) return standard.includes('++') ? 'cpp' : 'c';
  const uses = (folder: RegExp): boolean => paths.some((path) => folder.test(path));
  return uses(/\bdist\/c\/?$/) && !uses(/\bdist\/cpp\/?$/) ? 'c' : 'cpp';
}
