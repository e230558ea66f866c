import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { install } from './prepare.mjs';
import { bin, LANGUAGES, python, ROOT, step } from './steps.mjs';
import { PYTHON_CHECKERS } from './versions.mjs';

install();
step('ESLint', bin('eslint'), ['--max-warnings=0', '.']);
step('Prettier', bin('prettier'), ['--check', '--log-level=warn', '.']);

const checkers = await python(PYTHON_CHECKERS);
step('ruff', checkers, ['-m', 'ruff', 'check', '.']);
step('ruff format', checkers, ['-m', 'ruff', 'format', '--check', '.']);

for (const language of LANGUAGES) {
  const manifest = `packages/plugin-${language}/support/Cargo.toml`;
  if (!existsSync(join(ROOT, manifest))) continue;
  const args = ['clippy', '--all-targets', '--manifest-path', manifest, '--', '-D', 'warnings'];
  step(`clippy on plugin-${language}`, 'cargo', args);
}
