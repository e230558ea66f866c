import { cNamesIn, isLikelyMacro, popMacros, pushMacros, type Code } from '@ea/core';

/** Some platform headers define these, and they would break the standard library too. */
export const MIN_AND_MAX: readonly string[] = ['min', 'max'];

/** The names in some code that a program may well have as macros: `N`, `EPERM`, `major`. */
export function likelyMacros(code: Code): string[] {
  return [...cNamesIn(code)].filter(isLikelyMacro);
}

/** Puts the macros aside until `restoreMacros`. */
export function suspendMacros(macros: readonly string[]): Code {
  return pushMacros(macros);
}

export function restoreMacros(macros: readonly string[]): Code {
  return popMacros(macros);
}
