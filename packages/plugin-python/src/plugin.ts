import { inferLanguage, pythonInputs } from '@ea/core/inference';
import { TEST_REQUIREMENTS } from './versions';

export const createNodes = inferLanguage({
  name: 'python',
  folder: __dirname,
  bind: { description: 'Generate a Python module for each kernel file.' },
  test: {
    description: 'Import the Python bindings and run pytest.',
    inputs: (context) => [
      ...pythonInputs(context, TEST_REQUIREMENTS),
      // These choose which tests run, from outside the project.
      '{workspaceRoot}/{conftest.py,pyproject.toml,pytest.ini,pytest.toml}',
      { env: 'PYTEST_ADDOPTS' },
    ],
  },
});
