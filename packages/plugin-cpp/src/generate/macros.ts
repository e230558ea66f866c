import type { Code, ModulePlan } from '@ea/core';

/** Some platform headers define these, and they would break the standard library too. */
export const MIN_AND_MAX = ['min', 'max'];

/** The user's names that a program may well have as macros: `N`, `EPERM`, `major`. */
export function likelyMacros({ structs, exports }: ModulePlan): string[] {
  const all = [
    ...structs.flatMap((struct) => [struct, ...struct.fields]),
    ...exports.flatMap((exported) => [exported, ...exported.signature.params]),
  ];
  const likely = /^([A-Z][A-Z\d_]*|[LP]_[a-z]+|(PRI|SCN)[diouxX]\w+|(sa|si|st)_\w+|major|minor)$/;
  return [...new Set(all.map(({ name }) => name))].filter((name) => likely.test(name));
}

/** Puts the macros aside until `restoreMacros`. */
export function suspendMacros(macros: readonly string[]): Code {
  return macros.map((name) => [`#pragma push_macro("${name}")`, `#undef ${name}`]);
}

export function restoreMacros(macros: readonly string[]): Code {
  return macros.map((name) => `#pragma pop_macro("${name}")`);
}
