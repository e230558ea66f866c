import type { Module } from './module';
import { OWN_SYMBOL_PREFIX } from './names';

export const LINKS = ['dynamic', 'static'] as const;

/** Whether a binding loads `lib<name>.so` as it runs, or its program is linked with `lib<name>.a`. */
export type Link = (typeof LINKS)[number];

/** A `const char *(void)` that says why this CPU cannot run the library, or gives null. */
export const CPU_ERROR_SYMBOL = '__ea_cpu_error';

/**
 * What an archive calls a symbol of the shared library. With the module's name in it, it clashes
 * with nothing; with the fingerprint, a stale archive fails at link time.
 */
export function linkedSymbol(
  { name, fingerprint = '' }: Pick<Module, 'name' | 'fingerprint'>,
  symbol: string,
): string {
  return `${OWN_SYMBOL_PREFIX}${name}_${fingerprint.slice(0, 16)}_${symbol}`;
}

/** The linker step records here what the library was compiled for, with commas between. */
export const CPU_SECTION = '.ea.cpu';
/** And here the version of the compiler. */
export const COMPILER_SECTION = '.ea.compiler';
/** Only a library that trusts no proof has this. */
export const GUARDS_SECTION = '.ea.guards';

/** In a DLL, a section's name has eight characters, and would end at a second dot. */
export function sectionName(section: string, format: string | undefined): string {
  return format === 'coff' ? section.replace('.ea.', '.ea_').slice(0, 8) : section;
}
