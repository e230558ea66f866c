import type { Language } from '@ea/core';
import { generate, review } from './generate';
import { FEATURES } from './generate/features';

export { generate };
export { printSchema, type Schema } from './generate/schema/model';
export { parseSchema } from './generate/schema/parse';

export const language: Language = { name: 'torch', features: FEATURES, generate, review };
