import { compileFlagsConsumers, inferDependencies, inferLanguage } from '@ea/core/inference';

export const createNodes = inferLanguage({
  name: 'c',
  folder: __dirname,
  consumers: compileFlagsConsumers('c'),
  bind: { description: 'Generate a C header for each kernel file.' },
  test: {
    description: 'Compile and run the C tests.',
    inputs: ({ probe }) => [probe('cc'), { env: 'CFLAGS' }],
  },
});

export const createDependencies = inferDependencies('c');
