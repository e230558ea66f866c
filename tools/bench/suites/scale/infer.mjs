// Run in a workspace, with files as arguments. Prints the nanoseconds that its plugins' inference
// takes on them, and fails if that could have started a process.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';

const require = createRequire(resolve('package.json'));
const nxJsonConfiguration = /** @type {{ plugins: [{ options: { plugins: string[] } }] }} */ (
  JSON.parse(readFileSync('nx.json', 'utf8'))
);
const [{ options }] = nxJsonConfiguration.plugins;
const { createNodes } = /** @type {{ createNodes: import('@nx/devkit').CreateNodes }} */ (
  require('@ea/core/plugin')
);
for (const name of options.plugins) require(name);
const context = { workspaceRoot: resolve('.'), nxJsonConfiguration: {} };
const files = process.argv.slice(2);

const start = process.hrtime.bigint();
const nodes = await createNodes[1](files, options, context);
const elapsed = process.hrtime.bigint() - start;

if (nodes.length !== files.length * (1 + options.plugins.length)) {
  throw new Error('expected one project for each file and plugin');
}
if (String(Reflect.get(process, 'moduleLoadList')).includes('child_process')) {
  throw new Error('inference loaded node:child_process');
}
console.log(String(elapsed));
