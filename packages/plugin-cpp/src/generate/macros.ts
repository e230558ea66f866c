import type { Code } from '@ea/core';
import { folderMacro } from './names';
import { namesIn } from './syntax';

/** Some platform headers define these, and they would break the standard library too. */
export const MIN_AND_MAX = ['min', 'max'];

const LIKELY =
  /^([A-Z][A-Z\d_]*|[A-Z]+_\w*|_[A-Z]\w*_|(PRI|SCN)[diouxX]\w+|(sa|si|sigev|st)_\w+|major|minor)$/;

/** The names in some code that a program may well have as macros: `N`, `EPERM`, `major`. */
export function likelyMacros(code: Code): string[] {
  return [...namesIn(code)].filter(
    (name) => LIKELY.test(name) && !name.startsWith(folderMacro('')),
  );
}

/** Puts the macros aside until `restoreMacros`. */
export function suspendMacros(macros: readonly string[]): Code {
  return macros.map((name) => [`#pragma push_macro("${name}")`, `#undef ${name}`]);
}

export function restoreMacros(macros: readonly string[]): Code {
  return macros.map((name) => `#pragma pop_macro("${name}")`);
}
