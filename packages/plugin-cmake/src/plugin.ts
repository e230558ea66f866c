import {
  inferDependencies,
  inferLanguage,
  type CreateNodes,
  type LanguageOptions,
} from '@ea/core/inference';
import type { CreateDependencies } from '@nx/devkit';
import { consumers } from './consumers';

export const createNodes: CreateNodes<Partial<LanguageOptions>> = inferLanguage({
  name: 'cmake',
  folder: __dirname,
  consumers,
  bind: { description: 'Generate a CMake project with a target for each kernel file.' },
  test: {
    description: 'Configure and build the CMake tests, and run ctest.',
    borrows: ['c', 'cc', 'cpp', 'cxx'],
    inputs: ({ probe }) => [
      probe('output', 'cmake', '--version'),
      probe('cxx'),
      { env: 'CXXFLAGS' },
      { env: 'CMAKE_PREFIX_PATH' },
      { env: 'GTEST_FILTER' },
    ],
  },
  package: {
    description: 'Build an install tree of the bindings and their libraries.',
    inputs: ({ probe }) => [probe('output', 'cmake', '--version')],
  },
});

export const createDependencies: CreateDependencies = inferDependencies('cmake');
