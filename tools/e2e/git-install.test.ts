import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { findPython } from '@ea/core/toolchain';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { TEST_REQUIREMENTS } from '../../packages/plugin-torch/src/versions';
import { shell } from '../manual/follow';
import { section } from '../manual/pages';
import { PACKAGES } from '../testing/repository';
import { startCacheServer } from './cache-server';
import { IS_OWN_NX, nxPackages } from './nx-version';
import { commit, copyRepository } from './repository';
import { emptyWorkspace } from './workspace';

// One story: a workspace is set up from git as the manual says, and a clone of it shares its cache.
const server = await startCacheServer();
const origin = await copyRepository();
// Nx chooses where this one's cache is, as for a user.
const first = emptyWorkspace({
  ...server.env,
  NX_CACHE_DIRECTORY: undefined,
  NX_WORKSPACE_DATA_DIRECTORY: undefined,
});
// This one loads each plugin in a process of its own, as Nx does by default.
const second = emptyWorkspace(
  { ...server.env, NX_ISOLATE_PLUGINS: undefined },
  'ea-e2e-à longer path-',
);
afterAll(() => {
  for (const each of [origin, first, second]) each.dispose();
  server.close();
});

const ONLINE = { NODE_EXTRA_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS };
const TEST = 'kernels/tests/python/test_kernels.py';
const pythonTest = (claim) => `from kernels import kernels\n\ndef test():\n    assert ${claim}\n`;

let shown;
let targets;
let built;

const runMany = async (workspace, names, ...flags) =>
  (await workspace.pass('run-many', '-t', ...names, ...flags)).tasks;

function allAre(outcome, names) {
  return Object.fromEntries(names.map((name) => [`kernels:${name}`, outcome]));
}

/** The digest of every file that a target declares as its output. */
function outputsOf({ root }) {
  const project = join(root, 'kernels');
  const paths = Object.values(targets).flatMap(({ outputs }) => outputs);
  const files = readdirSync(project, { recursive: true })
    .filter((file) => paths.some((path) => `{projectRoot}/${file}/`.startsWith(`${path}/`)))
    .filter((file) => statSync(join(project, file)).isFile());
  const digest = (file) => createHash('sha256').update(readFileSync(join(project, file)));
  return Object.fromEntries(files.map((file) => [file, digest(file).digest('hex')]));
}

beforeAll(async () => {
  const manifest = { name: 'mine', private: true, devDependencies: IS_OWN_NX ? {} : nxPackages() };
  first.write({ 'package.json': JSON.stringify(manifest), '.gitignore': '*.tgz' });
  const [COMMANDS] = section('docs/installing.md', 'From git', 'sh');
  const EA_REPOSITORY = pathToFileURL(origin.root).href;
  // `script` gives the commands a terminal.
  const inTerminal = 'script --quiet --return --command "set -e; $COMMANDS" /dev/null';
  shown = await shell(first, inTerminal, { COMMANDS, EA_REPOSITORY, SHELL: '/bin/sh', ...ONLINE });
  origin.dispose();
});

it('installs and registers every package, and leaves no git dependency', () => {
  const names = PACKAGES.map((folder) => `@ea/${folder}`);
  const { devDependencies } = JSON.parse(first.read('package.json'));
  expect(Object.keys(devDependencies)).toEqual([...names, '@nx/devkit', 'nx']);
  const [core] = JSON.parse(first.read('nx.json')).plugins;
  expect([core.plugin, ...core.options.plugins].toSorted()).toEqual(
    names.map((name) => `${name}/plugin`),
  );
});

it('shows in the terminal what it builds, while npm is at work', () => {
  expect(shown).toMatch(
    /Building @ea\/core[^]*Building @ea\/plugin-torch[^]*added \d+ package[^]*> npm install/,
  );
});

it("keeps the daemon working through a repository's first commit, and its first remote", async () => {
  await first.pass('g', '@ea/core:library', 'kernels');
  onTestFinished(() => first.pass('daemon', '--stop'));
  const changes = [
    () => first.run('git', 'init'),
    () => commit(first),
    () => first.run('git', 'remote', 'add', 'origin', 'git@example.com:mine/mine.git'),
  ];
  for (const [index, change] of changes.entries()) {
    await change();
    first.write({ 'kernels/kernels.ea': `${first.read('kernels/kernels.ea')}// ${index}\n` });
    const printed = await shell(first, 'npx nx run kernels:compile', { NX_DAEMON: 'true' });
    expect(printed).toContain('Built libkernels.so');
    expect(printed).not.toContain('FOREIGN KEY');
  }
  expect(first.list('.nx/workspace-data/d')).toContain('server-process.json');
});

it('runs every target of every plugin, and stores each in the remote cache', async () => {
  // Levels, as the manual advises for a shared cache.
  const targetDefaults = { '@ea/core:compile': { options: { cpu: ['x86-64', 'x86-64-v3'] } } };
  first.configure({ targetDefaults });
  first.write({ [TEST]: pythonTest('kernels.BACKEND == "native"') });
  const project = JSON.parse((await first.pass('show', 'project', 'kernels', '--json')).output);
  const { build, test, lint, ...working } = project.targets;
  expect([build, test, lint].map(({ executor }) => executor)).toEqual(Array(3).fill('nx:noop'));
  targets = working;
  const owners = new Set(Object.values(targets).map(({ executor }) => executor.split(':')[0]));
  expect(owners.size).toBe(PACKAGES.length);

  const tasks = await runMany(first, Object.keys(targets));
  expect(Object.keys(tasks)).toHaveLength(Object.keys(targets).length);
  built = outputsOf(first);
  expect(built).toHaveProperty(['dist/lib/libkernels.so']);
});

it('gives a clone at another path every task from that cache, after `npm ci`', async () => {
  await commit(first);
  await second.run('git', 'clone', first.root, '.');
  first.dispose();
  await second.run('npm', 'ci');

  const names = Object.keys(targets);
  const stored = server.stored.length;
  expect(await runMany(second, names)).toEqual(allAre('cached', names));
  expect([server.served.length, server.stored.length]).toEqual([names.length, stored]);
  expect(outputsOf(second)).toEqual(built);
});

it('runs the restored bindings, with the first checkout gone', async () => {
  const claim = 'kernels.BACKEND == "native" and list(kernels.scale([1, 2], 3)) == [3, 6]';
  second.write({ [TEST]: pythonTest(claim) });
  const { output, tasks } = await second.nx('run', 'kernels:test-python');
  expect(tasks).toMatchObject({ 'kernels:native-python': 'cached', 'kernels:test-python': 'ran' });
  expect(output).toContain('1 passed');
});

it('builds the same bytes in the clone', async () => {
  second.remove('kernels/dist');
  const names = Object.keys(targets).filter((name) => targets[name].outputs.length > 0);
  expect(await runMany(second, names, '--skip-nx-cache')).toEqual(allAre('ran', names));
  expect(outputsOf(second)).toEqual(built);
});

it('scaffolds a PyTorch operator there, which binds and runs', async () => {
  await second.pass('g', '@ea/plugin-torch:op', 'bias', '--project=kernels');
  // Not `test-torch`, which would spend a minute on C++ that the plugin's own test covers.
  await runMany(second, ['bind-torch']);
  const call = `import sys
sys.path += ["kernels/nn", "kernels/dist/torch"]
import bias_nn, torch
print(bias_nn.bias(torch.ones(1, 2), torch.tensor([1.0, 2.0])).tolist())`;
  expect(await second.run(await findPython(TEST_REQUIREMENTS), '-c', call)).toBe('[[2.0, 3.0]]\n');
});
