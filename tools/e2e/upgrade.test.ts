// `workspace.json` has the files that the generators of 0.1.0 wrote, and what a package manager reads of
// that release's manifests. Its packages hold no code here, so whatever runs afterwards is the new code.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { follow } from '../manual/follow';
import { PACKAGES, ROOT } from '../testing/repository';
import { TWICE } from './kernels';
import { builtRepository, commit, manifestOf } from './repository';
import { installTarballs, packedWorkspace, tarballFolder } from './tarballs';

const { manifests, files } = JSON.parse(
  readFileSync(join(ROOT, 'tools/compatibility/workspace.json'), 'utf8'),
);
const { workspace } = packedWorkspace();
const { read, run, write } = workspace;
afterAll(workspace.dispose);

// For its Nx, which other tests have installed.
beforeAll(() => installTarballs(workspace));

async function goBack() {
  const { devDependencies } = JSON.parse(read('package.json'));
  const others = Object.entries(devDependencies).filter(([name]) => !name.startsWith('@ea/'));
  const manifest = { name: 'lab', private: true, devDependencies: Object.fromEntries(others) };
  write({ ...files, 'package.json': JSON.stringify(manifest) });
  const tarballs = [];
  for (const [folder, each] of Object.entries(manifests)) {
    write({ '.nx/package/package.json': JSON.stringify(each) });
    tarballs.push(`./ea-packages/ea-${folder}.tgz`);
    await run('tar', 'czf', tarballs.at(-1), '-C', '.nx', 'package');
  }
  // This removes the new ones, whose ranges the old ones would not meet.
  await run('npm', 'install');
  await run('npm', 'install', '--save-dev', ...tarballs);
  expect(workspace.list('node_modules/@ea/core')).toEqual(['package.json']);
}

async function expectUpgraded() {
  for (const folder of PACKAGES) {
    expect(JSON.parse(read(`node_modules/@ea/${folder}/package.json`))).toEqual(manifestOf(folder));
  }
  for (const path of Object.keys(files).filter((each) => each !== 'nx.json')) {
    expect(read(path), path).toBe(files[path]);
  }
  expect(JSON.parse(read('nx.json'))).toEqual(JSON.parse(files['nx.json']));
  const { tasks } = await workspace.pass(
    'run-many',
    '-t',
    'test-python',
    'test-c',
    '-p',
    'app',
    'tool',
  );
  expect(Object.keys(tasks)).toEqual(expect.arrayContaining(['app:test-python', 'tool:test-c']));
}

it('upgrades a workspace of 0.1.0 from tarballs', async () => {
  await goBack();
  cpSync(tarballFolder(), join(workspace.root, 'ea-packages'), { recursive: true });
  await follow(workspace, 'docs/installing.md', 'Updating');
  await expectUpgraded();
});

it('upgrades it with `ea-install`', async ({ onTestFinished }) => {
  await goBack();
  const origin = builtRepository();
  onTestFinished(origin.dispose);
  await run(process.execPath, join(origin.root, 'tools/install/ea-install.mjs'));
  await expectUpgraded();
});

it('can then version its kernels with no @nx/js, with or without a package.json', async () => {
  expect(workspace.list('node_modules/@nx')).not.toContain('js');
  write({ 'other/k.ea': TWICE, 'other/package.json': '{ "name": "other", "version": "2.0.0" }' });
  const changelog = { projectChangelogs: true };
  workspace.configure({
    release: { projects: ['kernels', 'other'], projectsRelationship: 'independent', changelog },
  });
  await commit(workspace);
  await workspace.pass('release', 'major', '--first-release', '--skip-publish');
  expect(JSON.parse(read('other/package.json')).version).toBe('3.0.0');
  // Below 1.0, what `major` means depends on the version of Nx.
  const version = read('kernels/version.txt').trim();
  expect(['0.2.0', '1.0.0']).toContain(version);
  expect(read('kernels/CHANGELOG.md')).toContain(version);
  expect(await run('git', 'tag')).toBe(`kernels@${version}\nother@3.0.0\n`);
});

it('has every plugin in the group that `nx migrate` moves with core', () => {
  const plugins = PACKAGES.filter((folder) => folder !== 'core').map((folder) => `@ea/${folder}`);
  expect(manifestOf('core')['nx-migrations'].packageGroup).toEqual(plugins.sort());
});
