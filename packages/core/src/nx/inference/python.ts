// Inputs for the plugins that write Python.
import { inputsAbove, type Input } from './inputs';
import { declaredPaths, type InputContext } from './nodes';

const PYTEST_SETTINGS =
  '{conftest.py,pyproject.toml,pytest.ini,.pytest.ini,pytest.toml,.pytest.toml,setup.cfg,tox.ini}';

const LOCK_FILES =
  '{uv.lock,poetry.lock,pdm.lock,Pipfile.lock,pylock*.toml,requirements*.txt,constraints*.txt,.python-version}';

/** Inputs that change with the Python which a task will use, and its versions of `requirements`. */
export function pythonInputs(context: InputContext, requirements: readonly string[]): Input[] {
  return declaredPaths(context, 'python').map((python) =>
    context.probe('python', python, ...requirements),
  );
}

/** Those, and what decides from outside a project how its tests run. */
export function pytestInputs(context: InputContext, requirements: readonly string[]): Input[] {
  return [
    // A test may import whatever is installed.
    ...pythonInputs(context, [...requirements, '*']),
    ...inputsAbove(context.project, LOCK_FILES),
    ...inputsAbove(context.project, 'requirements/*.txt'),
    ...inputsAbove(context.project, PYTEST_SETTINGS),
    ...['PYTEST_ADDOPTS', 'PYTEST_PLUGINS', 'PYTHONPATH', 'PYTHONWARNINGS', 'EA_BACKEND'].map(
      (env) => ({ env }),
    ),
  ];
}
