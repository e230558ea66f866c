// Runs the end-to-end tests against each version of Nx that is named. Other words choose among them.
import { checkPrerequisites, install } from './prepare.mjs';
import { bin, step } from './steps.mjs';

const words = process.argv.slice(2);
const versions = words.filter((each) => /^\d/.test(each));
const files = words.filter((each) => !versions.includes(each)).map((each) => `tools/e2e/${each}`);
if (versions.length === 0 || versions.some((each) => !/^\d+\.\d+\.\d+(-[\w.]+)?$/.test(each))) {
  console.error('error: name whole versions of Nx\n  hint: npm run test:nx 22.7.12 23.3.2');
  process.exit(2);
}

checkPrerequisites();
install();

if (step('Building the packages', bin('nx'), ['run-many', '-t', 'build'])) {
  const args = ['run', ...(files.length > 0 ? files : ['tools/e2e'])];
  for (const version of versions) {
    step(`Testing with Nx ${version}`, bin('vitest'), args, { EA_TEST_NX: version });
  }
}
