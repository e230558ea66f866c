// `ea-install` under each package manager, from inside one of a repository's workspaces.
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { run } from '@ea/core/toolchain';
import { minVersion } from 'semver';
import { afterAll, afterEach, beforeAll, expect, it, onTestFinished } from 'vitest';
import { pathTo, shell } from '../manual/follow';
import { section } from '../manual/pages';
import { TWICE } from './kernels';
import { installed, IS_OWN_NX, NX_VERSION, nxPackages } from './nx-version';
import { builtRepository, commit, manifestOf } from './repository';
import { emptyWorkspace } from './workspace';

const origin = builtRepository();
const [COMMAND] = section('docs/installing.md', 'With pnpm or Yarn', 'sh');

// Stands for the registry of our scope, where a package of one of our names would not be ours.
const asked = [];
const registry = createServer(({ url }, response) => {
  asked.push(url);
  const name = decodeURIComponent(url.slice(1));
  const release = {
    name,
    version: manifestOf('core').version,
    dist: { tarball: `${SCOPE}theirs.tgz` },
  };
  const versions = { [release.version]: release };
  response.end(JSON.stringify({ name, versions, 'dist-tags': { latest: release.version } }));
});
await once(registry.listen(0, '127.0.0.1'), 'listening');
const SCOPE = `http://127.0.0.1:${registry.address().port}/`;
const REGISTRY = (await origin.run('npm', 'config', 'get', 'registry')).trim();

beforeAll(() => commit(origin));
afterEach(() => expect(asked.splice(0)).toEqual([]));
afterAll(() => {
  origin.dispose();
  registry.close();
});

function repository(manifest, files = {}, env = {}) {
  const workspace = emptyWorkspace({
    EA_REPOSITORY: pathToFileURL(origin.root).href,
    NO_PROXY: [process.env.NO_PROXY ?? [], '127.0.0.1'].flat().join(),
    YARN_ENABLE_TELEMETRY: '0',
    // Neither may keep the packages out, nor the lock file as it is.
    CI: 'true',
    NODE_ENV: 'production',
    ...env,
  });
  onTestFinished(workspace.dispose);
  workspace.write({
    'package.json': JSON.stringify({ name: 'mine', private: true, ...manifest }, null, '\t'),
    '.npmrc': `registry=${REGISTRY}\n@ea:registry=${SCOPE}\n`,
    'libs/k/package.json': '{ "name": "k", "version": "1.0.0" }',
    'libs/k/k.ea': TWICE,
    ...files,
  });
  return workspace;
}

const manager = (name, version) =>
  pathTo(join(installed(name.replace('/', '-'), { [name]: version }), 'node_modules/.bin/x'));
const berry = () => manager('@yarnpkg/cli-dist', '4.18.1');
const workspaces = ['libs/*'];
const yarnrc = (nodeLinker) =>
  JSON.stringify({
    nodeLinker,
    npmRegistryServer: REGISTRY,
    npmScopes: { ea: { npmRegistryServer: SCOPE } },
    unsafeHttpWhitelist: ['127.0.0.1'],
  });
/** Without one, `ea-install` adds the repository's own. */
const devDependencies = IS_OWN_NX ? {} : nxPackages();

it.each([
  {
    lock: 'pnpm-lock.yaml',
    name: 'pnpm',
    path: () => manager('pnpm', '12.30.1'),
    files: { 'pnpm-workspace.yaml': JSON.stringify({ packages: workspaces }) },
  },
  {
    lock: 'yarn.lock',
    name: 'Yarn 1',
    path: () => manager('yarn', '1.22.22'),
    manifest: { workspaces },
    files: { 'yarn.lock': '', '.yarnrc': `registry "${REGISTRY}"\n` },
  },
  ...['node-modules', 'pnpm'].map((linker) => ({
    lock: 'yarn.lock',
    name: `Yarn 4 and the ${linker} linker`,
    path: berry,
    manifest: { workspaces },
    files: { 'yarn.lock': '', '.yarnrc.yml': yarnrc(linker) },
  })),
])('installs with $name, and binds', async ({ lock, path, manifest, files }) => {
  const workspace = repository({ ...manifest, devDependencies }, files, path());
  await shell(workspace, `cd libs/k\n${COMMAND}`);
  expect(workspace.list('.').filter((name) => name.includes('lock'))).toEqual([lock]);
  expect(workspace.list('libs/k')).not.toContain('ea-packages');
  expect(workspace.read('package.json')).toContain(`\n\t\t"nx": "${NX_VERSION}"`);

  await workspace.pass('run', 'k:bind-python');
  expect(workspace.read('libs/k/dist/python/k.py')).toContain('def twice(');
  // A task's key holds what Nx reads of our packages in the lock file, so that must tell builds apart.
  const { externalNodes } = JSON.parse(workspace.read('.nx/workspace-data/project-graph.json'));
  const tarball = workspace.list('ea-packages').find((name) => name.startsWith('ea-core-'));
  const { version, hash } = externalNodes['npm:@ea/core'].data;
  expect(version.includes(tarball) || /^(sha\d+-|\w+\/)\S{40}/.test(hash), version + hash).toBe(
    true,
  );
});

it('installs with npm beside the oldest Nx, whose keys cover what git ignores', async () => {
  const oldest = minVersion(manifestOf('core').peerDependencies['@nx/devkit']).version;
  const workspace = repository(
    { workspaces, devDependencies: { nx: oldest } },
    { 'nx.json': '{}', '.gitignore': 'node_modules/\n.nx/\n_version.py\n' },
  );
  await shell(
    workspace,
    'cd libs/k\nnpm install --save-dev --include=dev "git+$EA_REPOSITORY"\nnpx --no-install ea-install python',
  );
  expect(JSON.parse(workspace.read('package.json')).devDependencies).toMatchObject(
    nxPackages(oldest),
  );
  expect(workspace.read('package-lock.json')).not.toContain('@ea/workspace');

  await workspace.pass('g', '@ea/core:library', 'kernels');
  workspace.write({
    'kernels/src/kernels/_version.py': 'VERSION = 1\n',
    // Its own target has to wait for the bindings.
    'app/pyproject.toml': '[tool.pytest.ini_options]\npythonpath = ["../kernels/dist/python"]\n',
    'app/project.json': '{ "targets": { "look": { "command": "ls kernels/dist/python" } } }',
  });
  await workspace.pass('run', 'app:look');
  workspace.write({ 'kernels/src/kernels/_version.py': 'VERSION = 2\n' });
  const { tasks } = await workspace.pass('run', 'kernels:bind-python');
  expect(tasks).toMatchObject({ 'kernels:compile': 'cached', 'kernels:bind-python': 'ran' });
  expect(workspace.read('kernels/dist/python/kernels/_version.py')).toBe('VERSION = 2\n');
});

it('npm fetches no package of our names, when given a plugin alone', async () => {
  // So that there is no Nx to install.
  const workspace = repository(
    { dependencies: { '@nx/devkit': 'file:./libs/k' } },
    { 'libs/k/package.json': JSON.stringify({ name: '@nx/devkit', version: NX_VERSION }) },
  );
  await workspace.run('npm', 'install', join(origin.root, 'dist/packages/ea-plugin-torch.tgz'));
  expect(workspace.list('node_modules/@ea')).toEqual(['plugin-torch']);
  // It does read what the registry has of an optional peer.
  expect(asked.splice(0)).not.toContain('/theirs.tgz');
});

it.each([
  ["Yarn's Plug'n'Play", {}, { 'yarn.lock': '' }, berry],
  ['this workspace uses bun', {}, { 'bun.lock': '' }],
  ['has Nx 22.6.5, and', {}, { 'node_modules/nx/package.json': '{ "version": "22.6.5" }' }],
  ['has Nx 25.0.0, and', { devDependencies: { nx: '25.0.0' } }],
  ['`npm install', { dependencies: { gone: 'file:./gone.tgz' } }, { '.npmrc': 'offline=true' }],
])('stops at %s, and leaves package.json as it was', async (cause, manifest, files, path) => {
  const workspace = repository(manifest, files, path?.());
  const before = workspace.read('package.json');
  const script = join(origin.root, 'tools/install/ea-install.mjs');
  const { code, stderr } = await run(process.execPath, [script], workspace.options());
  expect([code, stderr.match(/^error: .*\n {2}hint: /m)?.[0]]).toEqual([
    1,
    expect.stringContaining(cause),
  ]);
  expect(workspace.read('package.json')).toBe(before);
  expect(existsSync(join(workspace.root, 'nx.json'))).toBe(false);
});
