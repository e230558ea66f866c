// Inputs for the plugins that write Python.
import { inputsAbove, type Input } from './inputs';
import { declaredPaths, type InputContext } from './nodes';

const PYTEST_SETTINGS =
  '{conftest.py,pyproject.toml,pytest.ini,.pytest.ini,pytest.toml,.pytest.toml,setup.cfg,tox.ini}';

/** Inputs that change with the Python which a task will use, and its versions of `requirements`. */
export function pythonInputs(context: InputContext, requirements: readonly string[]): Input[] {
  return declaredPaths(context, 'python').map((python) =>
    context.probe('python', python, ...requirements),
  );
}

/** Those, and what decides from outside a project how its tests run. */
export function pytestInputs(context: InputContext, requirements: readonly string[]): Input[] {
  return [
    ...pythonInputs(context, requirements),
    ...inputsAbove(context.project, PYTEST_SETTINGS),
    ...['PYTEST_ADDOPTS', 'PYTEST_PLUGINS', 'PYTHONWARNINGS', 'EA_BACKEND'].map((env) => ({ env })),
  ];
}
