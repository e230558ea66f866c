import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { install } from './prepare.mjs';
import { bin, LANGUAGES, loadSource, python, ROOT, step, testRequirements } from './steps.mjs';
import { PYTHON_CHECKERS } from './versions.mjs';

/**
 * @param {string} what
 * @param {readonly string[]} requirements The Python packages whose types it uses.
 * @param {readonly string[]} args
 * @param {Record<string, string>} [env]
 * @returns {Promise<void>}
 */
async function mypy(what, requirements, args, env) {
  const packages = await python(requirements);
  // Reading torch's types takes half a minute, and another environment would push them out.
  const cache = join('.mypy_cache', basename(join(packages, '..', '..')));
  const flags = ['--strict', '--python-executable', packages, '--cache-dir', cache];
  step(`mypy on ${what}`, await python(PYTHON_CHECKERS), ['-m', 'mypy', ...flags, ...args], env);
}

install();
step('tsc', bin('tsc'), ['-p', 'tsconfig.json']);
step('tsc on what JavaScript bindings hold', bin('tsc'), ['-p', 'packages/plugin-js/support']);

for (const language of LANGUAGES) {
  const support = `packages/plugin-${language}/support`;
  const names = existsSync(join(ROOT, support)) ? readdirSync(join(ROOT, support)) : [];
  const files = names.filter((name) => name.endsWith('.py')).map((name) => join(support, name));
  if (files.length === 0) continue;
  await mypy(`plugin-${language}`, testRequirements(language), files, {
    // A plugin that writes Python may use the Python plugin's helpers.
    MYPYPATH: 'packages/plugin-python/support',
  });
}

const { HATCHLING } = /** @type {{ HATCHLING: string }} */ (
  loadSource('packages/plugin-python/src/versions.ts')
);
await mypy(
  'what builds a wheel',
  [HATCHLING],
  ['packages/plugin-python/support/wheel', 'packages/plugin-torch/support/wheel'],
);

// Each suite has its own `measure.py`.
const SUITES = 'tools/bench/suites';
for (const suite of readdirSync(join(ROOT, SUITES))) {
  if (!readdirSync(join(ROOT, SUITES, suite)).some((name) => name.endsWith('.py'))) continue;
  const language = suite.startsWith('torch') ? 'torch' : 'python';
  // The peers of the Python binding are not installed to be checked.
  const flags = language === 'python' ? ['--ignore-missing-imports'] : [];
  const files = ['tools/bench/rounds.py', join(SUITES, suite)];
  await mypy(`the ${suite} benchmark`, testRequirements(language), [...flags, ...files]);
}
