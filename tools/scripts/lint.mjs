import { lintRust } from './lint-rust.mjs';
import { install } from './prepare.mjs';
import { bin, python, step } from './steps.mjs';
import { PYTHON_CHECKERS } from './versions.mjs';

install();
step('ESLint', bin('eslint'), ['--max-warnings=0', '.']);
step('Prettier', bin('prettier'), ['--check', '--log-level=warn', '.']);

const checkers = await python(PYTHON_CHECKERS);
step('ruff', checkers, ['-m', 'ruff', 'check', '.']);
step('ruff format', checkers, ['-m', 'ruff', 'format', '--check', '.']);

await lintRust();
