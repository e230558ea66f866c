import type { Language } from '@ea/core';
import { generate } from './generate';
import { FEATURES } from './generate/features';

export { generate };

export const language: Language = {
  name: 'cpp',
  features: FEATURES,
  linksStatically: true,
  generate,
};

// For plugins that print C++ of their own, or build on the header.
export { printLoadCheck } from './generate/load-check';
export { likelyMacros, restoreMacros, suspendMacros } from './generate/macros';
export { headerFileName, namespaceOf } from './generate/names';
export { starterSources } from './generate/starter';
export { Steps, type CallSite, type Dialect, type Memory } from './generate/steps';
export { supportFor, type Support } from './generate/support';
export { isReserved, LAYOUT, packed } from './generate/syntax';
export { rawResultType, scalarType } from './generate/types';
