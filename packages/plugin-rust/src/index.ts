import type { Language } from '@ea/core';
import { generate, generateModule } from './generate';
import { assembleCrate } from './generate/crate';
import { FEATURES } from './generate/features';

export { generate };

/** One `<name>.rs` for each module, to be used as a `mod`. */
export const language: Language = {
  name: 'rust',
  features: FEATURES,
  keepsArraysApart: true,
  linksStatically: true,
  generate,
};

/** The same files, as the modules of a crate of that name. */
export function crateLanguage(name: string): Language {
  return {
    ...language,
    generate: (module, options) => generateModule(module, { ...options, inCrate: true }),
    assemble: (modules, options) => assembleCrate(name, modules, options),
  };
}
