import type { Language } from '@ea/core';
import { assemble, generate, review } from './generate';

export { generate };

export const language: Language = { name: 'cmake', generate, assemble, review };
