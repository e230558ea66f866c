import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { install } from './prepare.mjs';
import { bin, LANGUAGES, loadSource, python, ROOT, step, testRequirements } from './steps.mjs';
import { PYTHON_CHECKERS } from './versions.mjs';

install();
step('tsc', bin('tsc'), ['-p', 'tsconfig.json']);

for (const language of LANGUAGES) {
  const support = `packages/plugin-${language}/support`;
  const names = existsSync(join(ROOT, support)) ? readdirSync(join(ROOT, support)) : [];
  const files = names.filter((name) => name.endsWith('.py')).map((name) => join(support, name));
  if (files.length === 0) continue;
  // The types of NumPy or torch come from the environment that the plugin's tests use.
  const packages = await python(testRequirements(language));
  const args = ['-m', 'mypy', '--strict', '--python-executable', packages, ...files];
  step(`mypy on plugin-${language}`, await python(PYTHON_CHECKERS), args, {
    // A plugin that writes Python may use the Python plugin's helpers.
    MYPYPATH: 'packages/plugin-python/support',
  });
}

const { HATCHLING } = /** @type {{ HATCHLING: string }} */ (
  loadSource('packages/plugin-python/src/versions.ts')
);
step("mypy on the wheel's build hook", await python(PYTHON_CHECKERS), [
  ...['-m', 'mypy', '--strict', '--python-executable', await python([HATCHLING])],
  'packages/plugin-python/support/wheel',
]);

// The benchmarks' peers are not installed to be checked, and each suite has its own `measure.py`.
const SUITES = 'tools/bench/suites';
for (const suite of readdirSync(join(ROOT, SUITES))) {
  if (!readdirSync(join(ROOT, SUITES, suite)).some((name) => name.endsWith('.py'))) continue;
  const packages = await python(testRequirements(LANGUAGES.includes(suite) ? suite : 'python'));
  const args = ['-m', 'mypy', '--strict', '--python-executable', packages];
  const more = ['--ignore-missing-imports', 'tools/bench/rounds.py', join(SUITES, suite)];
  step(`mypy on the ${suite} benchmark`, await python(PYTHON_CHECKERS), [...args, ...more]);
}
