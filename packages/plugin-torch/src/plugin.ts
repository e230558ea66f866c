import { inferLanguage } from '@ea/core/inference';

export const createNodes = inferLanguage({
  name: 'torch',
  folder: __dirname,
  bind: { description: 'Generate PyTorch operators for each kernel file.' },
});
