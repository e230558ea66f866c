import type { Language } from '@ea/core';
import { language as cpp } from '@ea/plugin-cpp';
import { assemble, generate, review } from './generate';

export { generate };

export const language: Language = {
  name: 'cmake',
  features: cpp.features,
  linksStatically: true,
  generate,
  assemble,
  review,
};
