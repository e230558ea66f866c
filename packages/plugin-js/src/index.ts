import type { Finding, GenerateOptions, Language, Module } from '@ea/core';
import { generate as generateModule } from './generate';
import { FEATURES } from './generate/features';
import { assemblePackage } from './generate/package';

export const generate: Language['generate'] = generateModule;

function review(module: Module, { embedded }: GenerateOptions): Finding[] {
  // `ea check` builds nothing to embed.
  if (!embedded || embedded(module, 'wasm')) return [];
  const message =
    'there is no WebAssembly of this, so JavaScript can call it only through its addon';
  const hint = `bind its \`.ea\` file, or put the \`${module.name}.wasm\` of \`--platform=wasm\` beside it`;
  return [{ severity: 'warning', message, hint, see: 'javascript.md#back-ends' }];
}

/** One `<name>.mjs` for each module, with its declarations. */
export const language: Language = {
  name: 'js',
  features: FEATURES,
  embeds: ['wasm'],
  generate,
  review,
};

/** The same files, as the modules of an npm package of that name. */
export function packageLanguage(name: string): Language {
  return {
    ...language,
    generate: (module, options) => generateModule(module, { ...options, inPackage: true }),
    assemble: (modules) => assemblePackage(name, modules),
  };
}
