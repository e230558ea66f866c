// `@include` under Nx. The daemon runs throughout, as it is what could keep an old graph.
import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { section } from '../manual/pages';
import { runNx } from './nx';
import { createWorkspace } from './workspace';

// One story in one workspace: each test starts where the one before it ended.
const workspace = createWorkspace(['python']);
const { root, write, edit } = workspace;

function nx(...args: string[]) {
  const options = workspace.options();
  return runNx(root, args, { ...options, env: { ...options.env, NX_DAEMON: 'true' } });
}

afterAll(async () => {
  await nx('daemon', '--stop');
  workspace.dispose();
});

const [MATHS, KERNEL] = section('docs/rules.md', 'Sharing code', 'ea', 'ea');
const ONE = 'export func one() -> i32 { return 1 }\n';

async function graph() {
  const { output } = await nx('graph', '--print');
  const { nodes, dependencies } = JSON.parse(output).graph;
  return { nodes, edges: dependencies.image.map(({ target }) => target).sort() };
}

async function affected(file: string) {
  const { output } = await nx('show', 'projects', '--affected', `--files=${file}`, '--json');
  return JSON.parse(output).sort();
}

async function built(target = 'emit-metadata') {
  const { ok, output } = await nx('run', `image:${target}`);
  expect(ok, output).toBe(true);
  return output;
}

beforeAll(() => {
  const package_ = { 'package-python': { options: { platforms: ['linux-arm64'] } } };
  workspace.configure({
    plugins: [
      { plugin: '@ea/core/plugin', options: { lintTargetName: 'lint' } },
      '@ea/plugin-python/plugin',
    ],
  });
  write({
    '.gitignore': 'node_modules/\n.nx/\ndist/\ngenerated/\n',
    'common/maths.ea': MATHS,
    'image/project.json': JSON.stringify({ targets: package_ }),
    'image/blur.ea': KERNEL,
    'image/one.ea': ONE,
    'image/local.ea': 'const LOCAL: i32 = 1\n',
    'other/one.ea': ONE,
  });
});

it('has an edge to a project of helpers, which is only checked', async () => {
  const { nodes, edges } = await graph();
  expect(edges).toEqual(['common']);
  expect(Object.keys(nodes.common.data.targets).sort()).toEqual(['lint', 'lint-kernels']);
  for (const name of ['compile', 'compile-linux-arm64', 'emit-metadata']) {
    expect(nodes.image.data.targets[name].inputs).toContain('{workspaceRoot}/common/maths.ea');
  }
  expect(JSON.stringify(nodes.image)).not.toContain(root);
  expect(await affected('common/maths.ea')).toEqual(['common', 'image']);
});

it('compiles again only the module that includes an edited file', async () => {
  expect(await built()).toContain('Built libblur.so, libone.so in');
  edit('common/maths.ea', 'x * x', 'x * x * x');
  expect(await built()).toContain('Built libblur.so in image/dist/lib; 1 other module was up');
});

it('follows an include that is added, moved or deleted', async () => {
  write({ 'common/maths.ea': `// @include "../other/one.ea"\n${MATHS}` });
  expect((await graph()).edges).toEqual(['common', 'other']);

  renameSync(join(root, 'other/one.ea'), join(root, 'common/one.ea'));
  expect(await affected('other/one.ea')).toContain('image');
  expect((await nx('run', 'image:compile')).output).toContain(
    'common/maths.ea:1:14: error: cannot include `../other/one.ea`',
  );
});

it('follows files that git ignores, and what they come to include', async () => {
  write({
    'common/maths.ea': `// @include "generated/a.ea"\n${MATHS}`,
    'common/generated/a.ea': '',
  });
  await built('compile');
  write({ 'common/generated/a.ea': '// @include "b.ea"', 'common/generated/b.ea': '' });
  expect(await built('compile')).toContain('Built libblur.so in');
  write({ 'common/generated/b.ea': 'func' });
  expect((await nx('run', 'image:compile')).output).toContain('common/generated/b.ea:1:5: error');
});

it('refuses a path that leaves the workspace', async () => {
  write({ 'common/maths.ea': `// @include "../../outside.ea"\n${MATHS}` });
  const { tasks, output } = await nx('run-many', '-t', 'compile', 'lint-kernels');
  expect(tasks).toMatchObject({
    'common:lint-kernels': 'failed',
    'image:lint-kernels': 'failed',
    'image:compile': 'failed',
  });
  const message = 'common/maths.ea:1:14: error: `../../outside.ea` is outside the workspace';
  expect(output.split(message)).toHaveLength(4);
});
