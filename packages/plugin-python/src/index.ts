import type { Language } from '@ea/core';
import { generate } from './generate';
import { review } from './generate/review';

export { generate };

export const language: Language = { name: 'python', generate, review };
export * from './printer';
