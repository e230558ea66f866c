import type { Language } from '@ea/core';
import { generate } from './generate';
import { FEATURES } from './generate/features';
import { review } from './generate/review';

export { generate };
export { packageLanguage } from './generate/package';

export const language: Language = { name: 'python', features: FEATURES, generate, review };
export * from './printer';
