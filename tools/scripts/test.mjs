// With arguments, runs only the vitest files that match them.
import { installCrossTools } from './cross.mjs';
import { checkPrerequisites, install } from './prepare.mjs';
import { bin, LANGUAGES, step } from './steps.mjs';

checkPrerequisites();
installCrossTools();
install();

const filters = process.argv.slice(2);
if (step('Building the packages', bin('nx'), ['run-many', '-t', 'build'])) {
  step('Testing the packages', bin('vitest'), ['run', ...filters]);
  if (filters.length === 0) {
    const targets = LANGUAGES.map((language) => `test-${language}`);
    step('Testing the examples', bin('nx'), [
      'run-many',
      '--output-style=static',
      '-t',
      ...targets,
    ]);
  }
}
