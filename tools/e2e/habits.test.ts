// `nx affected -t lint test build`, and the ways in which a test could drop out of it.
import { renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { section } from '../manual/pages';
import { TOTAL } from './kernels';
import { NX_MAJOR } from './nx-version';
import { commit } from './repository';
import { createWorkspace } from './workspace';

// One story in one workspace: each test starts where the one before it ended.
const workspace = createWorkspace(['python', 'c']);
const { pass, write, edit } = workspace;
afterAll(workspace.dispose);
const at = (path: string) => join(workspace.root, path);

const TEST = 'import sums\n\ndef test_total():\n    assert sums.total([1, 2]) == 3\n';
const [COMMAND] = section('docs/targets.md', '`build`, `test` and `lint`', 'sh');
const affected = (...files: string[]) =>
  workspace.nx(...COMMAND.trim().split(' ').slice(2), `--files=${files.join()}`);

/** The tasks that did some work. */
async function worked(running: ReturnType<typeof affected>) {
  const { ok, output, tasks } = await running;
  expect(ok, output).toBe(true);
  const ids = Object.keys(tasks).filter((id) => !/:(build|test|lint)$/.test(id));
  return ids.filter((id) => tasks[id] !== 'cached').sort();
}

// As @nx/eslint and @nx/js give a project their own.
const OTHER = `exports.createNodes = exports.createNodesV2 = ['app/pyproject.toml', ([file]) => [[file, {
  projects: { app: { name: 'app', targets: {
    lint: { command: 'echo their linter' },
    build: { command: 'ls lab/dist/python/sums.py', dependsOn: ['^build'] },
  } } },
}]]];`;

beforeAll(async () => {
  const defaults = NX_MAJOR < 23 ? {} : { test: { dependsOn: ['^build'], inputs: ['default'] } };
  workspace.configure({ plugins: ['./other.js'], targetDefaults: defaults });
  write({
    'other.js': OTHER,
    'uv.lock': '1',
    'data/expected.txt': '3',
    'lab/sums.ea': TOTAL,
    'lab/tests/python/test_sums.py': TEST,
    'lab/tests/c/sums.c': 'int main(void) { return 0; }\n',
    'app/pyproject.toml': '[tool.pytest.ini_options]\npythonpath = ["../lab/dist/python"]\n',
    'app/test_app.py': TEST,
  });
  symlinkSync('../data/expected.txt', at('app/expected.txt'));
  for (const plugin of ['python', 'c']) await pass('g', `@ea/plugin-${plugin}:init`);
  await commit(workspace);
});

it("checks, binds and tests what an edit reaches, beside another plugin's targets", async () => {
  const running = affected('lab/sums.ea', 'app/test_app.py');
  expect(await worked(running)).toEqual([
    ...['app:lint-kernels', 'app:test-python', 'lab:bind-c', 'lab:bind-python', 'lab:compile'],
    ...['lab:emit-metadata', 'lab:lint-kernels', 'lab:native-python', 'lab:test-c'],
    'lab:test-python',
  ]);
  expect((await running).output).toMatch(/^their linter$/m);
  expect((await running).output).toMatch(/^lab\/dist\/python\/sums.py$/m);

  edit('lab/sums.ea', 'sum + data[i]', 'data[i] + sum + data[i] - data[i]');
  expect(await worked(affected('lab/sums.ea'))).toEqual(
    expect.arrayContaining(['app:test-python', 'lab:lint-kernels', 'lab:test-c']),
  );
});

it("reruns only Python's tests after an edit to one of them, or to a lock file", async () => {
  edit('lab/tests/python/test_sums.py', '== 3', '== 3.0');
  expect(await worked(affected('lab/tests/python/test_sums.py'))).toEqual(['lab:test-python']);
  write({ 'uv.lock': '2' });
  expect(await worked(affected('uv.lock'))).toEqual(['app:test-python', 'lab:test-python']);
});

it('reruns a test after an edit behind a link, or in a project within its own', async () => {
  write({ 'lab/tests/c/project.json': '{ "name": "inner" }' });
  await pass('run', 'lab:test-c');
  write({ 'data/expected.txt': '4', 'lab/tests/c/sums.c': 'int main(void) { return 1; }\n' });
  const { tasks } = await workspace.nx('run-many', '-t', 'test-python', 'test-c');
  expect(tasks).toMatchObject({ 'app:test-python': 'ran', 'lab:test-c': 'failed' });
  workspace.remove('lab/tests/c');
});

it('prints the findings of `lint` as it is asked to', async () => {
  write({ 'lab/bad.ea': 'export func f() -> i32 { return x }\n' });
  const { tasks, output } = await workspace.nx('run', 'lab:lint', '--format=github', '--fix');
  expect(tasks['lab:lint-kernels']).toBe('failed');
  expect(output).toContain('::error file=lab/bad.ea,line=1');
  workspace.remove('lab/bad.ea');
});

it('fails `lint` where a default keeps `test` from the tests', async () => {
  const before = workspace.read('nx.json');
  workspace.configure({ targetDefaults: { test: { dependsOn: ['^build'] } } });
  const { ok, output } = await workspace.nx('run-many', '-t', 'lint', '--output-style=static');
  expect(ok).toBe(false);
  expect(output).toContain('error: `app:test` does not run `test-python`');
  expect(output).toContain('error: `lab:test` does not run `test-python` or `test-c`');
  write({ 'nx.json': before });
});

it("fails a consumer's tests, and names the path, once its kernels have moved", async () => {
  await commit(workspace);
  renameSync(at('lab'), at('moved'));
  const { tasks, output } = await workspace.nx('affected', '-t', 'test', '--base=HEAD');
  expect(tasks['app:test-python']).toBe('failed');
  expect(output).toContain(
    'this project uses `lab/dist/python`, and no kernel project writes that',
  );
});
