import type { Language } from '@ea/core';
import { assemble, generate, packageName, review } from './generate';

export { generate, packageName };

export const language: Language = { name: 'cmake', generate, assemble, review };
