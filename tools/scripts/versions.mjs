/** The checkers of Python code, which share one environment. */
export const PYTHON_CHECKERS = ['mypy==2.5.0', 'ruff==0.17.8'];

/** What most editors run. The tutorial's result is checked with it too. */
export const PYRIGHT = 'pyright==1.1.414';

/** The checkers of a wheel's tag and of its description. */
export const WHEEL_CHECKERS = ['auditwheel==6.8.2', 'twine==7.0.0'];
