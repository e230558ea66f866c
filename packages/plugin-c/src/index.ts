import type { Language } from '@ea/core';
import { FEATURES, generate } from './generate';

export const language: Language = {
  name: 'c',
  features: FEATURES,
  linksStatically: true,
  generate,
};

// For plugins that build on the header.
export { generate };
export { headerFileName } from './generate/names';
export { printLoadCheck, starterSources } from './generate/starter';
