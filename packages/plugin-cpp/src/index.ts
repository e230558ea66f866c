import type { Language } from '@ea/core';
import { generate } from './generate';

export { generate };

export const language: Language = { name: 'cpp', generate };

// For plugins that print C++ of their own, or build on the header.
export { printFfi } from './generate/ffi';
export { printLoadCheck } from './generate/load-check';
export { likelyMacros, restoreMacros, suspendMacros } from './generate/macros';
export { folderMacro, headerFileName, Names, namespaceOf } from './generate/names';
export { starterSources } from './generate/starter';
export { Steps, type Dialect } from './generate/steps';
export { supportFor, type Support } from './generate/support';
export { isReserved, LAYOUT, packed, stringPieces } from './generate/syntax';
export { elementType, printStruct, scalarType } from './generate/types';
