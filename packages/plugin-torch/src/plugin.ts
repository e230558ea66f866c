import {
  inferLanguage,
  pytestInputs,
  pythonInputs,
  type CreateNodes,
  type LanguageOptions,
} from '@ea/core/inference';
import { filesOf, MODULES_FOLDER } from './generate/layout';
import { PYTEST, TORCH } from './versions';

export const createNodes: CreateNodes<Partial<LanguageOptions>> = inferLanguage({
  name: 'torch',
  folder: __dirname,
  bind: { description: 'Generate PyTorch operators for each kernel file.' },
  native: {
    description: 'Compile the operators against libtorch.',
    fileOf: (module) => filesOf(module).native,
    inputs: (context) => [...pythonInputs(context, [TORCH]), context.probe('cxx')],
  },
  test: {
    description: 'Import the operators, and run their C++ and Python tests.',
    borrows: [],
    inputs: (context) => [...pytestInputs(context, [TORCH, PYTEST]), { env: 'CXXFLAGS' }],
  },
  package: {
    description: "Build a wheel of the operators, their libraries and the project's modules.",
    inputs: (context) => [
      '{projectRoot}/README.md',
      `{projectRoot}/${MODULES_FOLDER}/**/*`,
      ...pythonInputs(context, ['hatchling']),
    ],
  },
});
