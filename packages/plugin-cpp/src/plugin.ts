import { compileFlagsConsumers, inferDependencies, inferLanguage } from '@ea/core/inference';

export const createNodes = inferLanguage({
  name: 'cpp',
  folder: __dirname,
  consumers: compileFlagsConsumers('cpp'),
  bind: { description: 'Generate a C++ header for each kernel file.' },
  test: {
    description: 'Compile and run the C++ tests.',
    inputs: ({ probe }) => [probe('cxx'), { env: 'CXXFLAGS' }, { env: 'GTEST_FILTER' }],
  },
});

export const createDependencies = inferDependencies('cpp');
