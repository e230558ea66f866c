import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '@ea/core/toolchain';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { ROOT } from '../testing/repository';
import { TOTAL, TWICE } from './kernels';
import { createWorkspace } from './workspace';

// One story in one workspace: each test starts where the one before it ended.
const workspace = createWorkspace(['python']);
afterAll(workspace.dispose);

const PLUGIN_SOURCE = 'packages/plugin-python/src/index.ts';

beforeAll(async () => {
  workspace.write({
    [PLUGIN_SOURCE]: readFileSync(join(ROOT, PLUGIN_SOURCE)),
    'kernels/sums.ea': TOTAL,
    'kernels/tests/python/test_sums.py':
      'import sums\n\ndef test_total():\n    assert sums.total([1, 2, 4]) == 7\n    assert sums.BACKEND == "native"\n',
  });
  await workspace.pass('g', '@ea/plugin-python:init');
});

/** The outcomes of compile, emit-metadata, bind-python, native-python and test-python. */
async function runTests() {
  const { tasks } = await workspace.pass('run', 'kernels:test-python');
  const targets = ['compile', 'emit-metadata', 'bind-python', 'native-python', 'test-python'];
  return targets.map((target) => tasks[`kernels:${target}`]).join(' ');
}

function outputs() {
  return ['lib', 'python', 'python/_native', 'python-native'].flatMap((folder) =>
    workspace.list(`kernels/dist/${folder}`),
  );
}

const SUMS_OUTPUTS = [
  ...['libsums.a', 'libsums.so', 'sums.ea.json', '_native', 'sums.py'],
  ...['ea_call.h', 'ea_function.h', 'ea_module.h', 'sums.c', '_sums_native.abi3.so'],
];

it('runs everything once, and leaves only the outputs', async () => {
  expect(await runTests()).toBe('ran ran ran ran ran');
  expect(outputs()).toEqual(SUMS_OUTPUTS);
  expect(workspace.list('kernels')).toEqual(['dist', 'sums.ea', 'tests']);
  expect(workspace.list('kernels/tests/python')).toEqual(['test_sums.py']);
});

it('then takes everything from the cache, whatever a README says', async () => {
  workspace.remove('kernels/dist');
  workspace.write({ 'kernels/README.md': 'Sums.\n' });
  expect(await runTests()).toBe('cached cached cached cached cached');
  expect(outputs()).toEqual(SUMS_OUTPUTS);
});

it('prints each header once, and a plain line of dots', async () => {
  const { root, options } = workspace;
  const unset = {
    FORCE_COLOR: undefined,
    NX_DEFAULT_OUTPUT_STYLE: undefined,
    GITHUB_ACTIONS: undefined,
  };
  const env = { ...options().env, ...unset };
  const slow =
    'import time, pytest\n@pytest.mark.parametrize("i", range(3))\ndef test(i): time.sleep(0.05)';
  workspace.write({ 'kernels/tests/python/test_slow.py': slow });
  const args = ['run', 'kernels:test-python', '--skip-nx-cache'];
  const { stdout } = await run(join(ROOT, 'node_modules/.bin/nx'), args, { cwd: root, env });
  workspace.remove('kernels/tests/python/test_slow.py');
  expect(stdout.match(/(?<=nx run\S* kernels:)[\w-]+/g).join(' ')).toBe(
    'compile emit-metadata bind-python native-python test-python',
  );
  expect(stdout.match(/Built libsums.so/g)).toHaveLength(1);
  expect(stdout).toMatch(/^\S*test_slow.py \.\.\. +\[ 75%\]$/m);
});

it('warns of a new kernel that git ignores, and builds it by the hint', async () => {
  workspace.write({ 'kernels/.gitignore': 'made/\n', 'kernels/made/made.ea': TWICE });
  const { output, tasks } = await workspace.pass('run', 'kernels:emit-metadata');
  expect(output).toContain('kernels/made/made.ea: warning: git ignores this file');
  expect(tasks['kernels:compile']).toBe('cached');
  workspace.write({ '.nxignore': output.match(/(?<=`)![^`]+/g).join('\n') });
  expect((await workspace.pass('run', 'kernels:emit-metadata')).output).not.toContain('warning');
  expect(workspace.list('kernels/dist/lib')).toContain('made.ea.json');
  for (const path of ['kernels/made', 'kernels/.gitignore', '.nxignore']) workspace.remove(path);
});

it('adds the files of a new kernel', async () => {
  workspace.write({ 'kernels/extra.ea': TWICE });
  expect(await runTests()).toBe('ran ran ran ran ran');
  expect(outputs()).toEqual(expect.arrayContaining(['libextra.so', 'extra.ea.json', 'extra.py']));
});

it('recompiles and retests after an edit to a body, but does not rebind', async () => {
  workspace.edit('kernels/extra.ea', 'x * 2', 'x * 3');
  expect(await runTests()).toBe('ran ran cached cached ran');
});

it('rebinds after an edit to a signature, and the old name is gone', async () => {
  workspace.edit('kernels/extra.ea', 'twice', 'thrice');
  expect(await runTests()).toBe('ran ran ran ran ran');
  expect(workspace.read('kernels/dist/python/extra.py')).toContain('def thrice(');
  expect(workspace.read('kernels/dist/python/extra.py')).not.toContain('twice');
});

it('leaves the outputs whole when a run fails', async () => {
  const libraries = () =>
    workspace
      .list('kernels/dist/lib')
      .map((name) => readFileSync(join(workspace.root, 'kernels/dist/lib', name), 'hex'));
  const before = [outputs(), libraries()];
  workspace.edit('kernels/extra.ea', 'x * 3', 'x * 4');
  workspace.edit('kernels/sums.ea', 'return sum', 'return gone');
  const { tasks, output } = await workspace.nx('run', 'kernels:test-python');
  workspace.write({ 'kernels/sums.ea': TOTAL });

  expect(tasks['kernels:compile']).toBe('failed');
  expect(output).toMatch(/kernels\/sums\.ea:4:12: error: .*gone/);
  expect([outputs(), libraries()]).toEqual(before);
});

it("leaves none of a deleted kernel's files, even when every task is a cache hit", async () => {
  workspace.remove('kernels/extra.ea');
  expect(await runTests()).toBe('cached cached cached cached cached');
  expect(outputs()).toEqual(SUMS_OUTPUTS);
});

it("removes a renamed kernel's extension, though only `bind-python` runs", async () => {
  workspace.write({ 'kernels/dist/python-native/_old_native.abi3.so': '' });
  await workspace.pass('run', 'kernels:bind-python');
  expect(outputs()).toEqual(SUMS_OUTPUTS);
});

it("rebinds after an edit to the plugin's source", async () => {
  workspace.write({ [PLUGIN_SOURCE]: `${workspace.read(PLUGIN_SOURCE)}// Edited.\n` });
  expect(await runTests()).toBe('cached cached ran ran ran');
});

it("retests after a change to pytest's settings above the project", async () => {
  workspace.write({ '.pytest.ini': '[pytest]\n' });
  expect(await runTests()).toBe('cached cached cached cached ran');
});

it("fails on a failing test, with pytest's own output", async () => {
  workspace.edit('kernels/tests/python/test_sums.py', '== 7', '== 8');
  const { tasks, output } = await workspace.nx('run', 'kernels:test-python');
  expect(tasks).toMatchObject({ 'kernels:bind-python': 'cached', 'kernels:test-python': 'failed' });
  expect(output).toContain('assert 7.0 == 8');
});
