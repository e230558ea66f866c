// The tests that need an emulator, a browser or a cross compiler. With arguments, runs only the files
// that match them. `--prepare` only installs those tools.
import { installDebianPackages } from './debian.mjs';
import { checkPrerequisites, install } from './prepare.mjs';
import { bin, loadSource, step } from './steps.mjs';

/** @returns {Promise<void>} */
async function installWindows() {
  const { findPrefix, findWindowsPython } =
    /** @type {typeof import('../platforms/windows/install')} */ (
      loadSource('tools/platforms/windows/install.ts')
    );
  // A test that needs one of them tries again, and fails with the reason.
  await Promise.allSettled([findWindowsPython(), findPrefix()]);
}

const filters = process.argv.slice(2);

checkPrerequisites();
install();
installDebianPackages();
await installWindows();

if (
  !filters.includes('--prepare') &&
  step('Building the packages', bin('nx'), ['run-many', '-t', 'build'])
) {
  step('Testing other platforms', bin('vitest'), ['run', '--project=platforms', ...filters]);
}
