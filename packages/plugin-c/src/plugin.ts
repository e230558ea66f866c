import {
  compileFlagsConsumers,
  inferDependencies,
  inferLanguage,
  type CreateNodes,
  type LanguageOptions,
} from '@ea/core/inference';
import type { CreateDependencies } from '@nx/devkit';

export const createNodes: CreateNodes<Partial<LanguageOptions>> = inferLanguage({
  name: 'c',
  folder: __dirname,
  consumers: compileFlagsConsumers('c'),
  bind: { description: 'Generate a C header for each kernel file.' },
  test: {
    description: 'Compile and run the C tests.',
    borrows: ['c'],
    inputs: ({ probe }) => [probe('cc'), { env: 'CFLAGS' }],
  },
});

export const createDependencies: CreateDependencies = inferDependencies('c');
