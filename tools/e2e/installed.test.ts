import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '@ea/core/toolchain';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { follow, shell } from '../manual/follow';
import { PACKAGES, ROOT } from '../testing/repository';
import { TOTAL } from './kernels';
import { builtRepository } from './repository';
import { installTarballs, packedWorkspace } from './tarballs';

// One story in one workspace: each test starts where the one before it ended.
const { workspace } = packedWorkspace();
afterAll(workspace.dispose);

const HOSTING = { plugin: '@ea/core/plugin', options: { plugins: ['@ea/plugin-python/plugin'] } };

let registered;
beforeAll(async () => {
  await follow(workspace, 'docs/installing.md', 'From tarballs');
  registered = JSON.parse(workspace.read('nx.json')).plugins;
  await installTarballs(workspace);
  workspace.configure({ plugins: PACKAGES.map((folder) => `@ea/${folder}/plugin`) });
  workspace.write({ 'a/k.ea': TOTAL });
});

it('`nx add` registers a plugin and core', () => {
  const usual = { buildTargetName: 'build', testTargetName: 'test', lintTargetName: 'lint' };
  expect(registered).toEqual([{ ...HOSTING, options: { ...usual, ...HOSTING.options } }]);
});

it('the migration leaves one entry in nx.json, and the project as it was', async () => {
  const project = async () =>
    JSON.parse((await workspace.pass('show', 'project', 'a', '--json')).output);
  const before = await project();
  const migrations = [{ package: '@ea/core', name: 'host-plugins', version: '0.1.1-0' }];
  workspace.write({ 'migrations.json': JSON.stringify({ migrations }) });
  const env = { NX_MIGRATE_USE_LOCAL: 'true', NX_MIGRATE_SKIP_INSTALL: 'true' };
  await shell(workspace, 'npx nx migrate --run-migrations', env);
  expect(JSON.parse(workspace.read('nx.json')).plugins).toHaveLength(1);
  expect(await project()).toEqual(before);
});

it('inference starts no process', async () => {
  const script = join(ROOT, 'tools/bench/suites/scale/infer.mjs');
  expect(await workspace.run(process.execPath, script, 'a/k.ea')).toMatch(/^\d+\n$/);
});

it('every plugin binds in batches, where a bad option fails only its own project', async () => {
  const binds = PACKAGES.flatMap((folder) => /^plugin-(.+)/.exec(folder)?.[1] ?? []);
  const names = binds.map((language) => `bind-${language}`);
  const targets = Object.fromEntries(names.map((name) => [name, { options: { strict: 'yes' } }]));
  workspace.write({ 'b/k.ea': TOTAL, 'b/project.json': JSON.stringify({ targets }) });

  const { output, tasks } = await workspace.nx('run-many', '-t', ...names);
  for (const language of binds) {
    expect(output).toContain(`Running 2 tasks with @ea/plugin-${language}:bind`);
    expect(tasks).toMatchObject({
      [`a:bind-${language}`]: 'ran',
      [`b:bind-${language}`]: 'failed',
    });
  }
  expect(output.split('the option `strict` cannot be `"yes"`')).toHaveLength(names.length + 1);
});

it('`ea-install` updates a package whose version is the same, migrates, and its tasks rerun', async () => {
  // At a commit that changed the Python plugin.
  const carrier = builtRepository();
  onTestFinished(carrier.dispose);
  cpSync(join(workspace.root, 'node_modules/@ea/plugin-python'), join(carrier.root, 'package'), {
    recursive: true,
  });
  carrier.write({ 'package/news.txt': 'New.' });
  await carrier.run('tar', '-czf', 'dist/packages/ea-plugin-python.tgz', 'package');
  await workspace.run('npm', 'install', '--save-dev', '--install-links', carrier.root);

  const command = join(workspace.root, 'node_modules/.bin/ea-install');
  expect(await run(command, ['go'])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/^error: there is no plugin `go`\n.*\[python\]/),
  });
  // Every key holds nx.json, so the tasks run with the one that the migration is to give.
  const migrated = { ...JSON.parse(workspace.read('nx.json')), plugins: [HOSTING] };
  const expected = `${JSON.stringify(migrated, null, 2)}\n`;
  workspace.write({ 'nx.json': expected });
  await workspace.pass('run', 'a:bind-python');
  // As the first release wrote it, for a choice of one plugin.
  workspace.configure({ plugins: ['@ea/core/plugin', '@ea/plugin-python/plugin'] });
  const core = 'node_modules/@ea/core/package.json';
  workspace.write({ [core]: workspace.read(core).replace(/(?<="version": ")[^"]+/, '0.1.0') });
  await workspace.run(command);
  expect(workspace.read('nx.json')).toBe(expected);
  expect(workspace.read('node_modules/@ea/plugin-python/news.txt')).toBe('New.');

  const { tasks } = await workspace.nx('run', 'a:bind-python');
  expect(tasks).toMatchObject({ 'a:compile': 'cached', 'a:bind-python': 'ran' });
});
