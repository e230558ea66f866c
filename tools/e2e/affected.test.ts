import { afterAll, beforeAll, expect, it } from 'vitest';
import { parse } from 'yaml';
import { follow, tryShell } from '../manual/follow';
import { section } from '../manual/pages';
import { TOTAL } from './kernels';
import { observe, type NxResult } from './nx';
import { NX_MAJOR } from './nx-version';
import { commit } from './repository';
import { installTarballs, packedWorkspace } from './tarballs';

// One story in one workspace: each test starts where the one before it ended.
const { workspace } = packedWorkspace();
const { pass, write, edit } = workspace;
afterAll(workspace.dispose);

const LANGUAGES = ['python', 'rust', 'cpp', 'cmake'];
const FILTERS = "libs/Eä's filters";
const CONSUMER_TESTS = LANGUAGES.map((language) => `${language}-app:test-${language}`);

const [setting] = section('docs/ci.md', 'Continuous integration', 'json');
let ONE, SEVERAL, TARGETS;

/** Runs the commands of a generated job, against the last commit and with no remote cache. */
function runJob({ env, jobs }, job, more = {}) {
  const commands = jobs[job].steps.flatMap(({ run }) => (run && run !== 'npm ci' ? run : []));
  const plain = Object.entries(env).filter(([, value]) => !String(value).startsWith('${{'));
  const variables = { ...Object.fromEntries(plain), NX_BASE: 'HEAD', ...more };
  return observe(workspace.root, () => tryShell(workspace, commands.join('\n'), variables));
}

/** An older Nx selects whole projects, and then the surplus tasks must be cache hits. */
const SELECTS_TASKS = NX_MAJOR >= 24;

const ran = ({ tasks }: NxResult) =>
  Object.keys(tasks)
    .filter((id) => tasks[id] !== 'cached')
    .sort();

function selected(result: NxResult) {
  expect(result.ok, result.output).toBe(true);
  return SELECTS_TASKS ? Object.keys(result.tasks) : ran(result);
}

beforeAll(async () => {
  await installTarballs(workspace);
  // With core there already, `lint`, `test` and `build` stay off, and the workflow names each language.
  workspace.configure({ ...JSON.parse(setting), plugins: ['@ea/core/plugin'] });
  await pass('g', '@ea/core:library', FILTERS, '--name=filters');
  write({ 'libs/sums/sums.ea': TOTAL, [`${FILTERS}/README.md`]: 'Filters\n' });
  for (const language of LANGUAGES) {
    const folder = `apps/${language}-app`;
    await pass('g', `@ea/plugin-${language}:consumer`, folder, '--project=filters');
  }
  // Written by hand, with no project.json, and with a task that is not ours.
  write({
    'report/pyproject.toml':
      '[tool.pytest.ini_options]\npythonpath = ["../libs/sums/dist/python"]\n',
    'report/test_total.py':
      'import sums\n\ndef test_total():\n    assert sums.total([1, 2]) == 3\n',
    'tool/CMakeLists.txt': 'find_package(ea_sums REQUIRED)\n',
    'tool/Cargo.toml': '[dependencies]\nsums = { path = "../libs/sums/dist/rust" }\n',
    'tool/project.json': JSON.stringify({
      targets: {
        look: { command: 'ls libs/sums/dist/rust/sums.rs libs/sums/dist/cmake/sums.hpp' },
      },
    }),
  });
  await follow(workspace, 'docs/ci.md', 'The workflow');
  await follow(workspace, 'docs/ci.md', 'On several machines');
  [ONE, SEVERAL] = ['ci', 'shared'].map((name) =>
    parse(workspace.read(`.github/workflows/${name}.yml`)),
  );
  TARGETS = ONE.env.TARGETS.split(',');
});

it("runs a consumer's own task after the bindings that its manifests name", async () => {
  expect(ran(await pass('run', 'tool:look'))).toEqual([
    'sums:bind-cmake',
    'sums:bind-rust',
    'sums:compile',
    'sums:emit-metadata',
    'tool:look',
  ]);
});

it('passes the tests of each new consumer, with nothing built beforehand', async () => {
  workspace.remove('tool');
  const args = ['-t', ...TARGETS, '-p', '*-app', 'report', '--output-style=static'];
  const { tasks, output } = await pass('run-many', ...args);
  for (const id of [...CONSUMER_TESTS, 'report:test-python']) expect(tasks[id], id).toBe('ran');
  expect(output).toMatch(/test_doubled\.py \./);
  expect(output).toContain('test tests::doubles ... ok');
  expect(output).toContain('passed apps/cpp-app/tests/doubled_test.cpp');
  expect(output).toMatch(/cmake_app_doubled_test \.+ +Passed/);
  if (!SELECTS_TASKS) await pass('run-many', '-t', ...TARGETS);
  await commit(workspace);
  // An older Nx may not undo git's quoting of a path that is not ASCII.
  if (NX_MAJOR < 24) await workspace.run('git', 'config', 'core.quotePath', 'false');
});

it('has an edge from each consumer to its kernels, and no other', async () => {
  await pass('graph', '--file=.nx/graph.json');
  const { dependencies } = JSON.parse(workspace.read('.nx/graph.json')).graph;
  const edges = Object.values(dependencies).flat();
  expect(edges.map(({ source, target }) => `${source} ${target}`).sort()).toEqual([
    'cmake-app filters',
    'cpp-app filters',
    'python-app filters',
    'report sums',
    'rust-app filters',
  ]);
});

it('selects nothing after an edit to a README', async () => {
  edit(`${FILTERS}/README.md`, 'Filters', 'Fast filters');
  write({ 'apps/rust-app/README.md': 'An app\n' });
  expect(selected(await runJob(ONE, 'test'))).toEqual([]);
});

it('selects and invalidates nothing after an unrelated npm install', async () => {
  await workspace.run('npm', 'install', '--save-dev', 'is-number@7.0.0');
  expect(selected(await runJob(ONE, 'test'))).toEqual([]);
  // Rust's first run wrote a Cargo.lock, which changed its own key.
  const again = await pass('run-many', '-t', ...TARGETS, '-p', '*-app', 'report', '!rust-app');
  expect(again.tasks['cmake-app:test-cmake']).toBe('cached');
  expect(ran(again)).toEqual([]);
  await commit(workspace);
});

it("reruns a kernel's tests and its consumers' after an edit to its body, and no other", async () => {
  edit('libs/sums/sums.ea', 'sum + data[i]', 'data[i] + sum + data[i] - data[i]');
  const result = await runJob(ONE, 'test');
  expect(selected(result).filter((id) => !/^(sums|report):/.test(id))).toEqual([]);
  expect(ran(result)).toEqual(
    expect.arrayContaining([
      'report:test-python',
      'sums:compile',
      'sums:emit-metadata',
      'sums:test-python',
    ]),
  );
  expect(result.tasks['sums:bind-python']).toBe('cached');
  await commit(workspace);
});

it('deals the affected projects out to other machines, whose tests meet the new kernel', async () => {
  edit(`${FILTERS}/filters.ea`, 'x[i] * factor', 'x[i] + factor');
  await runJob(SEVERAL, 'plan', { GITHUB_OUTPUT: '.nx/output' });
  const shares = JSON.parse(/^shares=(.*)\n$/.exec(workspace.read('.nx/output'))[1]);
  expect(shares).toHaveLength(SEVERAL.env.MACHINES);
  const apps = LANGUAGES.map((language) => `${language}-app`);
  expect(shares.join().split(',').sort()).toEqual([...apps, 'filters'].sort());

  const tasks = {};
  for (const SHARE of shares)
    Object.assign(tasks, (await runJob(SEVERAL, 'test', { SHARE })).tasks);
  for (const id of CONSUMER_TESTS) expect(tasks[id], id).toBe('failed');
  for (const each of LANGUAGES) expect(tasks[`filters:bind-${each}`], each).toBe('cached');
});
