import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { cached, runChecked } from '@ea/core/toolchain';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { parse } from 'yaml';
import { TOTAL } from '../e2e/kernels';
import { commit } from '../e2e/repository';
import { createWorkspace } from '../e2e/workspace';
import { pathTo, shell, tryShell } from '../manual/follow';

const workspace = createWorkspace(['python', 'rust']);
const { nx, pass, read, write } = workspace;
afterAll(workspace.dispose);

const ROOT = "libs/Eä's $sums";
const JOB = 'package-python--acme-sums';
const RUNNERS = {
  'linux-x64': 'ubuntu-24.04',
  'linux-arm64': 'ubuntu-24.04-arm',
  'linux-x64-musl': 'ubuntu-24.04',
  'linux-arm64-musl': 'ubuntu-24.04-arm',
  'windows-x64': 'windows-2025',
  'macos-arm64': 'macos-15',
  'macos-x64': 'macos-15-intel',
};

const workflow = (name) => parse(read(`.github/workflows/${name}.yml`));
const register = (options) => {
  const plugins = [
    { plugin: '@ea/plugin-python/plugin', options: { nativeTargetName: false } },
    { plugin: '@ea/plugin-rust/plugin', options: { testTargetName: 'cargo-test' } },
  ];
  workspace.configure({
    plugins: [{ plugin: '@ea/core/plugin', options: { ...options, plugins } }],
  });
};
const shipTo = (platforms) => {
  const targets = {
    'bind-python': { options: { package: 'acme.sums' } },
    'package-python': { options: { platforms } },
  };
  write({ [`${ROOT}/project.json`]: JSON.stringify({ name: '@acme/sums', targets }) });
};

beforeAll(async () => {
  write({
    [`${ROOT}/sums.ea`]: TOTAL,
    [`${ROOT}/tests/python/test_sums.py`]:
      'from acme.sums import sums\n\ndef test_total():\n    assert sums.total([1, 2]) == 3\n',
    '.gitignore': 'node_modules\n.nx\ndist\n',
  });
  shipTo(Object.keys(RUNNERS));
  register({});
  await pass('g', '@ea/core:ci-workflow');
  register({ lintTargetName: 'lint', testTargetName: 'test', buildTargetName: 'build' });
  await pass('g', '@ea/core:ci-workflow', '--name=Four machines', '--machines=4');
});

it("runs the workspace's own targets, and overwrites no workflow", async () => {
  expect(workflow('ci').env.TARGETS).toBe('test-python,cargo-test');
  expect(workflow('four-machines').env.TARGETS).toBe('lint,test,build');
  expect((await nx('g', '@ea/core:ci-workflow')).output).toContain('this exists already');
});

it('has a job for each platform, on a runner of its own', () => {
  const { jobs } = workflow('ci');
  const found = Object.keys(RUNNERS).map((name) => [name, jobs[`${JOB}-${name}`]['runs-on']]);
  expect(Object.fromEntries(found)).toEqual(RUNNERS);
});

it('passes actionlint', async () => {
  const folder = await cached('actionlint', async (staging) => {
    const args = ['create', '-y', '-p', join(staging, 'env'), '--override-channels'];
    await runChecked('install it', 'micromamba', [...args, '-c', 'conda-forge', 'actionlint']);
  });
  const files = ['ci', 'four-machines'].map((name) => `.github/workflows/${name}.yml`);
  const path = pathTo(join(folder, 'env/bin/actionlint'));
  expect(await shell(workspace, `actionlint ${files.join(' ')}`, path)).toBe('');
});

it("builds an affected project's wheels, and tests the one that fits the machine", async () => {
  const { jobs } = workflow('ci');
  shipTo(['linux-x64', 'macos-arm64']);
  await commit(workspace);
  const build = jobs[JOB].steps.find(({ id }) => id === 'package');
  const env = { ...build.env, NX_BASE: 'HEAD', GITHUB_OUTPUT: '.nx/output' };
  write({ '.nx/output': '' });
  await shell(workspace, build.run, env);
  expect(read('.nx/output')).toBe('');
  workspace.edit(`${ROOT}/sums.ea`, 'sum + data[i]', 'data[i] + sum');
  await shell(workspace, build.run, env);
  expect(read('.nx/output')).toBe('built=true\n');

  const [, download, , test] = jobs[`${JOB}-linux-x64`].steps;
  symlinkSync(jobs[JOB].steps.at(-1).with.path, join(workspace.root, download.with.path));
  await workspace.run('python3', '-m', 'venv', '.nx/env');
  const given = { ...test.env, ...pathTo(join(workspace.root, '.nx/env/bin/python')) };
  expect(await shell(workspace, test.run, given)).toContain('1 passed');
  workspace.edit(`${ROOT}/tests/python/test_sums.py`, '== 3', '== 33');
  const { ok, stdout } = await tryShell(workspace, test.run, given);
  expect([ok, stdout]).toEqual([false, expect.stringContaining('1 failed')]);
});
