import type { Language } from '@ea/core';
import { generate } from './generate';
import { assembleCrate } from './generate/crate';
import { FEATURES } from './generate/features';

export { generate };

/** One `<name>.rs` for each module, to be used as a `mod`. */
export const language: Language = { name: 'rust', features: FEATURES, generate };

/** The same files, as the modules of a crate of that name. */
export function crateLanguage(name: string): Language {
  return { ...language, assemble: (modules) => assembleCrate(name, modules) };
}
