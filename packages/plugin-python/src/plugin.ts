import { inferDependencies, inferLanguage, pytestInputs, pythonInputs } from '@ea/core/inference';
import { consumers } from './consumers';
import { HATCHLING, NUMPY, TEST_REQUIREMENTS } from './versions';

export const createNodes = inferLanguage({
  name: 'python',
  folder: __dirname,
  consumers,
  bind: { description: 'Generate a Python module for each kernel file.' },
  native: {
    description: 'Compile the fast path of the Python bindings.',
    inputs: (context) => [
      ...pythonInputs(context, [NUMPY]),
      context.probe('output', 'cc', '--version'),
    ],
  },
  test: {
    description: 'Import the Python bindings and run pytest.',
    inputs: (context) => pytestInputs(context, TEST_REQUIREMENTS),
  },
  package: {
    description: 'Build a wheel of the bindings and their libraries.',
    inputs: (context) => pythonInputs(context, [HATCHLING]),
  },
});

export const createDependencies = inferDependencies('python');
