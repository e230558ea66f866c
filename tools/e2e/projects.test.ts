import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { buildKernel, run } from '@ea/core/toolchain';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { TWICE } from './kernels';
import { createWorkspace } from './workspace';

const workspace = createWorkspace(['python']);
afterAll(workspace.dispose);

/** Puts a library, which git ignores, and its metadata in `vendor`. */
async function prebuild(source) {
  workspace.write({ '.nx/source/k.ea': source });
  const [from, to] = ['.nx/source/k.ea', 'vendor'].map((path) => join(workspace.root, path));
  await buildKernel(from, to, { library: 'theirs.so' });
}

beforeAll(async () => {
  workspace.configure({ plugins: ['@ea/core/plugin', '@ea/plugin-python/plugin'] });
  workspace.write({
    '.gitignore': `${workspace.read('.gitignore')}*.so\n`,
    'à b/kernels/my-k.ea': TWICE,
    'c/kernels/k.ea': TWICE.replace('x * 2', 'gone'),
    'odd/k.ea': TWICE,
    'odd/project.json': '{"targets": {"compile": {"options": {"optLevel": "high"}}}}',
    'own/k.ea': TWICE,
    'own/.env': 'EA_COMPILER=own/missing\n',
    'vendor/test_k.py': 'import k\n\ndef test_twice():\n    assert k.twice(4) == 8\n',
  });
  await prebuild(TWICE);
});

it('binds folders that share a name, in batches, past projects that fail', async () => {
  const { tasks, output } = await workspace.nx('run-many', '-t', 'test-python');
  expect(tasks, output).toMatchObject({
    'à-b-kernels:test-python': 'ran',
    'c-kernels:compile': 'failed',
    'odd:compile': 'failed',
    'own:compile': 'failed',
    'vendor:test-python': 'ran',
  });
  expect(output).toContain('Running 5 tasks with @ea/core:compile');
  expect(output).toContain('error: the option `optLevel` cannot be `"high"`');
  expect(output).toContain('own/missing` was not found');
  expect(output).toContain('à b/kernels has no Python tests. The bindings import: my_k.');
});

it('notices a changed prebuilt library that git ignores, and does not rebind', async () => {
  workspace.remove('à b/kernels/my-k.ea');
  await prebuild(TWICE.replace('x * 2', 'x * 3'));
  const { tasks, output } = await workspace.nx('run', 'vendor:test-python');
  expect(tasks).toMatchObject({ 'vendor:compile': 'ran', 'vendor:bind-python': 'cached' });
  expect(output).toContain('assert 12 == 8');
});

it("has meanwhile removed the outputs of a project's last kernel", () => {
  expect(workspace.list('à b/kernels')).toEqual([]);
});

it('notices an edit to the file behind a symbolic link', async () => {
  workspace.write({ 'shared/k.txt': TWICE });
  mkdirSync(join(workspace.root, 'linked'));
  symlinkSync('../shared/k.txt', join(workspace.root, 'linked/k.ea'));
  const compile = async () => (await workspace.nx('run', 'linked:compile')).tasks['linked:compile'];
  expect([await compile(), await compile()]).toEqual(['ran', 'cached']);
  workspace.edit('shared/k.txt', 'x * 2', 'x * 3');
  expect(await compile()).toBe('ran');
});

it("keys a native build by this machine's CPU", async () => {
  const { output } = await workspace.nx('show', 'project', 'odd', '--json');
  const { inputs } = JSON.parse(output).targets.compile;
  const { runtime } = inputs.find((each) => each.runtime?.endsWith(' cpu'));
  const [program, ...args] = runtime.split(' ');
  const [features] = /^(flags|Features).*/m.exec(readFileSync('/proc/cpuinfo', 'utf8'));
  expect((await run(program, args, { cwd: workspace.root })).stdout).toContain(features);
});
