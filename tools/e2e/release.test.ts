import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { managedPython } from '@ea/core/toolchain';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { TWINE } from '../../packages/plugin-python/src/versions';
import { tryShell } from '../manual/follow';
import { section } from '../manual/pages';
import { TOTAL } from './kernels';
import { observe } from './nx';
import { startRegistries } from './registries';
import { commit } from './repository';
import { createWorkspace } from './workspace';

// Every tool's default registry is `usual`, so that no mistake here can upload to a real one.
const [usual, chosen] = [await startRegistries(), await startRegistries()];

// One story: each test starts where the one before it ended.
const LANGUAGES = ['python', 'rust', 'c', 'cpp', 'cmake', 'torch', 'js'];
const workspace = createWorkspace(LANGUAGES, { ...chosen.env, ...usual.env });
const { nx, pass, write, read, run } = workspace;
afterAll(() => [workspace.dispose, usual.close, chosen.close].forEach((each) => each()));

const [settings, script] = section('docs/releasing.md', 'Releasing', 'json', 'sh');
const wheel = (name, version) => `${name}-${version}-py3-none-manylinux_2_17_x86_64.whl`;
const uploaded = ({ files }) => [...files.keys()].sort();
const configure = (options, others) => {
  const targets = {
    ...others,
    compile: { options: { cpu: 'x86-64' } },
    ...(options && { 'nx-release-publish': { options } }),
  };
  write({ 'kernels/project.json': JSON.stringify({ name: 'kernels', targets }) });
};

beforeAll(async () => {
  await managedPython([TWINE]);
  const plugins = ['python', 'rust', 'cmake', 'torch', 'js'].map((language) => ({
    plugin: `@ea/plugin-${language}/plugin`,
    options: { nativeTargetName: false },
  }));
  workspace.configure({
    plugins: [{ plugin: '@ea/core/plugin', options: { plugins } }],
    ...JSON.parse(settings),
  });
  write({ 'kernels/sums.ea': TOTAL, '.gitignore': 'node_modules\n.nx\ndist\n' });
  // npm itself would prefer the scope's registry to its flag.
  write({ '.npmrc': `${usual.npmrc}${chosen.npmrc}@acme:registry=${usual.addresses.npm}\n` });
  configure();
  await commit(workspace);
});

it('versions a project that has no package.json, and publishes each package by default', async () => {
  // These must not come from the cache afterwards.
  await pass('run-many', '-t', 'package-python', 'package-cmake');
  const [dry, real] = script.trim().split('\n');
  const tried = await observe(workspace.root, () => tryShell(workspace, dry));
  expect(tried.output).toContain('New version 1.0.0 written to manifest: kernels/version.txt');
  expect([await run('git', 'status', '--porcelain'), uploaded(usual)]).toEqual(['', []]);

  const { ok, output } = await observe(workspace.root, () => tryShell(workspace, real));
  expect(ok, output).toBe(true);
  expect(read('kernels/version.txt')).toBe('1.0.0\n');
  expect(read('CHANGELOG.md')).toContain('# 1.0.0');
  expect([await run('git', 'tag'), await run('git', 'status', '-s')]).toEqual(['v1.0.0\n', '']);
  expect(uploaded(usual)).toEqual(
    [
      wheel('kernels', '1.0.0'),
      wheel('kernels_torch', '1.0.0'),
      'kernels-1.0.0.crate',
      'kernels-1.0.0.tgz',
    ].sort(),
  );
  const path = join(workspace.root, 'kernels/dist/python-package', wheel('kernels', '1.0.0'));
  expect(usual.files.get(wheel('kernels', '1.0.0'))).toEqual(readFileSync(path));

  await pass('run', 'kernels:package-cmake');
  expect(await run('grep', '-rh', 'set(PACKAGE_VERSION "', 'kernels/dist/cmake-package')).toMatch(
    /^set\(PACKAGE_VERSION "1\.0\.0"\)/,
  );
});

it('passes over the versions that are there', async () => {
  const { output } = await pass('release', 'publish', '--tag=stable');
  expect(usual.tags).toEqual({ latest: '1.0.0', stable: '1.0.0' });
  const skipped = Array.from(output.matchAll(/Skipped (\S+), which the default/g), (m) => m[1]);
  expect(skipped.sort()).toEqual(uploaded(usual));
});

it('builds afresh and uploads nothing in a dry run, though Nx leaves out dependencies', async () => {
  const [before, { pypi, cargo }] = [uploaded(usual), chosen.addresses];
  const { options } = JSON.parse(section('docs/releasing.md', 'Publishing', 'json')[0]).targets[
    'nx-release-publish'
  ];
  expect(Object.keys(options.registries)).toEqual(['pypi', 'cargo']);
  configure({ ...options, registries: { pypi, cargo }, registry: usual.addresses.npm });
  await pass('release', 'version', 'preminor', '--preid=rc');
  const { output } = await pass('release', 'publish', '--projects=kernels', '--dry-run');
  expect(output).toContain(`Would publish ${wheel('kernels', '1.1.0rc0')} to ${pypi}`);
  expect(output).toContain(`Would publish kernels-1.1.0-rc.0.crate to ${cargo}`);
  expect([uploaded(usual), uploaded(chosen)]).toEqual([before, []]);
});

it('sends a package only to the registry that is named for it', async () => {
  const [before, { pypi, cargo, npm }] = [uploaded(usual), chosen.addresses];
  const several = await nx('release', 'publish', `--registry=${pypi}`);
  expect([several.ok, several.output]).toEqual([false, expect.stringContaining('is one address')]);

  configure({ registries: { cargo, npm } });
  expect((await nx('release', 'publish')).output).toContain('`registries` names none for `pypi`');
  expect(uploaded(chosen)).toEqual([]);

  configure(
    { registries: { npm: usual.addresses.npm } },
    { 'bind-js': { options: { package: '@acme/sums' } } },
  );
  await pass('release', 'publish', `--registry=${npm}`, '--languages=js', '--tag=next');
  expect([uploaded(usual), uploaded(chosen)]).toEqual([before, ['@acme/sums-1.1.0-rc.0.tgz']]);
  expect(chosen.tags.next).toBe('1.1.0-rc.0');
});

it('is not published by a package that depends on it, unless both are released', async () => {
  configure({ languages: ['python'] });
  const targets = { 'nx-release-publish': { command: 'true', dependsOn: ['^nx-release-publish'] } };
  write({
    'web/package.json': JSON.stringify({
      name: 'web',
      version: '1.0.0',
      nx: { implicitDependencies: ['kernels'], targets },
    }),
    'web/project.json': '{}',
  });
  workspace.configure({ release: { projects: ['web'] } });
  expect((await pass('release', 'publish')).output).toContain(
    'kernels, which is not in this release',
  );
  workspace.configure({ release: { projects: ['web', 'k*'] } });
  await pass('release', 'publish');
  expect(uploaded(usual)).toContain(wheel('kernels', '1.1.0rc0'));
});

it('keeps the version in a package.json, and never publishes the folder to npm', async () => {
  const version = { versionActionsOptions: { skipLockFileUpdate: true } };
  workspace.configure({ release: { projects: ['kernels'], version } });
  write({ 'kernels/package.json': JSON.stringify({ name: 'kernels', version: '2.0.0' }) });
  const early = await nx('release', 'publish');
  expect([early.ok, early.output]).toEqual([false, expect.stringContaining('publish the folder')]);

  const before = uploaded(usual);
  await pass('release', 'patch', '--yes');
  expect(JSON.parse(read('kernels/package.json')).version).toBe('2.0.1');
  expect(uploaded(usual)).toEqual([...before, wheel('kernels', '2.0.1')].sort());
});
