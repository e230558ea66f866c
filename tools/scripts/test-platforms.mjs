// The tests that need an emulator, a browser or a cross compiler. With arguments, runs only the files
// that match them. `--prepare` only installs those tools.
import { installDebianPackages } from './debian.mjs';
import { checkPrerequisites, install } from './prepare.mjs';
import { bin, step } from './steps.mjs';

const filters = process.argv.slice(2);

checkPrerequisites();
install();
installDebianPackages();

if (
  !filters.includes('--prepare') &&
  step('Building the packages', bin('nx'), ['run-many', '-t', 'build'])
) {
  step('Testing other platforms', bin('vitest'), ['run', '--project=platforms', ...filters]);
}
