/** The checkers of Python code, which share one environment. */
export const PYTHON_CHECKERS = ['mypy==2.5.0', 'ruff==0.17.8'];
