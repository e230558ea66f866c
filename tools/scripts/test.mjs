// With arguments, runs only the vitest files that match them. `--quick` stands for those below.
import { checkPrerequisites, install } from './prepare.mjs';
import { bin, LANGUAGES, step } from './steps.mjs';

/** What most changes break, short of PyTorch and of installing anything with npm. */
const QUICK = [
  'packages/',
  ...['python', 'rust', 'js', 'c', 'cpp'].map((language) => `conformance/${language}/table`),
  'conformance/sample',
  'compatibility/api',
  'e2e/caching',
  'manual/pages',
];

checkPrerequisites();
install();

const filters = process.argv.slice(2).flatMap((each) => (each === '--quick' ? QUICK : each));
if (step('Building the packages', bin('nx'), ['run-many', '-t', 'build'])) {
  step('Testing the packages', bin('vitest'), ['run', '--project=!platforms', ...filters]);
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
