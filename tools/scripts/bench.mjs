// With arguments, runs only the suites of those names: the folders of tools/bench/suites.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { checkPrerequisites, install } from './prepare.mjs';
import { loadSource, ROOT } from './steps.mjs';

const SUITES = 'tools/bench/suites';

const known = readdirSync(join(ROOT, SUITES)).sort();
const wanted = process.argv.length > 2 ? process.argv.slice(2) : known;
const unknown = wanted.find((name) => !known.includes(name));
if (unknown !== undefined) {
  console.error(`error: there is no suite \`${unknown}\`\n  hint: there are ${known.join(', ')}`);
  process.exit(2);
}

checkPrerequisites();
install();

const suites = [...new Set(wanted)].map((name) => {
  const { measure } = /** @type {{ measure: import('../bench/suite').Suite }} */ (
    loadSource(join(SUITES, name, 'suite.ts'))
  );
  return { name, sources: join(ROOT, SUITES, name), measure };
});
const { runSuites } = /** @type {typeof import('../bench/run')} */ (
  loadSource('tools/bench/run.ts')
);
console.log(await runSuites(suites));
