import {
  inferDependencies,
  inferLanguage,
  pytestInputs,
  pythonInputs,
  type CreateNodes,
  type Input,
  type LanguageOptions,
} from '@ea/core/inference';
import type { CreateDependencies } from '@nx/devkit';
import { consumers } from './consumers';
import { extensionFileName } from './generate/native/layout';
import { OWN_CODE_FOLDER } from './layout';
import { HATCHLING, NUMPY, TEST_REQUIREMENTS } from './versions';

/** What git ignores, such as a generated `_version.py`, is copied into the package too. */
const OWN_CODE: readonly Input[] = [
  `{projectRoot}/${OWN_CODE_FOLDER}/**/*`,
  `!{projectRoot}/${OWN_CODE_FOLDER}/**/*.{ea,pyc}`,
].map((fileset) => ({ fileset, includeIgnored: true }));

export const createNodes: CreateNodes<Partial<LanguageOptions>> = inferLanguage({
  name: 'python',
  folder: __dirname,
  consumers,
  bind: {
    description: 'Generate a Python module for each kernel file.',
    inputs: ({ declared }) => (declared('package').some(Boolean) ? OWN_CODE : []),
  },
  native: {
    description: 'Compile the fast path of the Python bindings.',
    reads: '**/*.{c,h}',
    fileOf: extensionFileName,
    inputs: (context) => [...pythonInputs(context, [NUMPY]), context.probe('compiler', '')],
  },
  test: {
    description: 'Import the Python bindings and run pytest.',
    borrows: ['py'],
    inputs: (context) => pytestInputs(context, TEST_REQUIREMENTS),
  },
  package: {
    description: 'Build a wheel of the bindings and their libraries.',
    inputs: (context) => [
      '{projectRoot}/README.md',
      // With `platforms`, it does not wait for `bind-python`, which has these in its key.
      ...(context.declared('platforms').some(Boolean) ? OWN_CODE : []),
      ...pythonInputs(context, [HATCHLING]),
    ],
  },
});

export const createDependencies: CreateDependencies = inferDependencies('python');
