import {
  compileFlagsConsumers,
  inferDependencies,
  inferLanguage,
  type CreateNodes,
  type LanguageOptions,
} from '@ea/core/inference';
import type { CreateDependencies } from '@nx/devkit';

export const createNodes: CreateNodes<Partial<LanguageOptions>> = inferLanguage({
  name: 'cpp',
  folder: __dirname,
  consumers: compileFlagsConsumers('cpp'),
  bind: { description: 'Generate a C++ header for each kernel file.' },
  test: {
    description: 'Compile and run the C++ tests.',
    borrows: ['c', 'cc', 'cpp', 'cxx'],
    inputs: ({ probe }) => [probe('cxx'), { env: 'CXXFLAGS' }, { env: 'GTEST_FILTER' }],
  },
});

export const createDependencies: CreateDependencies = inferDependencies('cpp');
