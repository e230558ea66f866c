// Runs the PyTorch tests against each version of torch that is named.
import { checkPrerequisites, install } from './prepare.mjs';
import { bin, step } from './steps.mjs';

const versions = process.argv.slice(2);
if (versions.length === 0 || versions.some((each) => !/^\d+\.\d+\.\d+$/.test(each))) {
  console.error('error: name whole versions of torch\n  hint: npm run test:torch 2.6.0 2.9.1');
  process.exit(2);
}

checkPrerequisites();
install();

for (const version of versions) {
  step(`Testing with torch ${version}`, bin('vitest'), ['run', 'tools/conformance/torch'], {
    EA_TEST_TORCH: version,
  });
}
