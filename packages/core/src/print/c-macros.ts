// Keeps the macros of a program away from the user's names in a header.
import { cNamesIn } from './c-layout';
import { isReservedInC } from './c-reserved';
import { separated, type Code } from './code';

const LIKELY =
  /^([A-Z][A-Z\d_]*|[A-Z]+_\w*|_[A-Z]\w*_|(PRI|SCN)[diouxX]\w+|(sa|si|sigev|st)_\w+|major|minor)$/;

/** Those of Windows' headers that are not in capitals. */
const OF_WINDOWS = new Set('cdecl environ far hyper interface near pascal small'.split(' '));

/** Whether a program may well have the name as a macro: `N`, `EPERM`, `major`. */
export function isLikelyMacro(name: string): boolean {
  return (LIKELY.test(name) || OF_WINDOWS.has(name)) && !name.startsWith(folderMacro(''));
}

/** A build system may define this macro as the folder of a module's library. */
export function folderMacro(module: string): string {
  return `EA_LIBRARY_DIR_${module}`;
}

/** Puts the macros aside until `popMacros`. */
export function pushMacros(macros: readonly string[]): Code {
  return macros.map((name) => [`#pragma push_macro("${name}")`, `#undef ${name}`]);
}

export function popMacros(macros: readonly string[]): Code {
  return macros.map((name) => `#pragma pop_macro("${name}")`);
}

/** The code, with such macros put aside. It may still use the standard ones, and ours: `EA_…`. */
export function withoutMacros(code: Code): Code {
  const macros = [...cNamesIn(code)].filter(
    (name) => isLikelyMacro(name) && !isReservedInC(name) && !name.startsWith('EA_'),
  );
  return separated([pushMacros(macros), code, popMacros(macros)]);
}
