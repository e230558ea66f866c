import { run } from '@ea/core/toolchain';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { ROOT } from '../testing/repository';
import { TWICE } from './kernels';
import { createWorkspace } from './workspace';

// One story in one workspace: each test starts where the one before it ended.
const workspace = createWorkspace(['js']);
afterAll(workspace.dispose);

const KERNELS = 'libs/fast/fast.ea';

beforeAll(async () => {
  await workspace.pass('g', '@ea/core:library', 'libs/fast');
  workspace.configure({ targetDefaults: { test: { dependsOn: ['^other'], cache: true } } });
  await workspace.pass('g', '@ea/plugin-js:consumer', 'apps/web', '--skipInstall');
});

it('gives a consumer that imports a kernel by name, natively and with types', async () => {
  expect(JSON.parse(workspace.read('package.json'))).toMatchObject({
    workspaces: ['packages/*', 'apps/web'],
    devDependencies: { vitest: expect.any(String) },
  });
  const { tasks, output } = await workspace.pass('run', 'web:test-js');
  expect(Object.keys(tasks)).toEqual(
    expect.arrayContaining(['fast:compile-wasm', 'fast:bind-js', 'fast:native-js']),
  );
  expect(output).toMatch(/Tests +2 passed/);
  await workspace.run(join(ROOT, 'node_modules/.bin/tsc'), '-p', 'apps/web');

  const code = "import('fast/fast').then((k) => console.log(k.BACKEND, k.scale([2], 3)[0]))";
  const cwd = join(workspace.root, 'apps/web');
  expect((await run(process.execPath, ['-e', code], { cwd })).stdout).toBe('native 6\n');
});

it("runs its scripts, and a target that waits for `^build`, after a kernel's edit", async () => {
  const code = "import('fast').then(({ fast }) => console.log('got', fast.scale([2], 3)[0]))";
  workspace.write({ 'apps/web/show.js': `process.env.EA_BACKEND = 'wasm';\n${code}` });
  const scripts = '"scripts": { "build": "node show.js", "test": "node show.js" },';
  workspace.edit('apps/web/package.json', '{', `{ ${scripts}`);
  const bundle = '"bundle": { "command": "node apps/web/show.js", "dependsOn": ["^build"] }';
  workspace.edit('apps/web/project.json', '{', `{ "targets": { ${bundle} },`);

  // No edit changes the metadata.
  workspace.edit(KERNELS, 'x[i] * factor', 'x[i] + factor');
  const affected = ['affected', `--files=${KERNELS}`, '-t'];
  expect((await workspace.pass(...affected, 'test')).output).toContain('got 5');
  workspace.edit(KERNELS, 'x[i] + factor', 'x[i] - factor');
  expect((await workspace.pass('run', 'web:build')).output).toContain('got -1');
  workspace.edit(KERNELS, 'x[i] - factor', 'factor - x[i]');
  expect((await workspace.pass('run', 'web:bundle')).output).toContain('got 1');
  workspace.edit('apps/web/package.json', '"test": "node show.js"', '"test": "vitest"');
  const { tasks } = await workspace.nx(...affected, 'test-js');
  expect(tasks).toMatchObject({ 'fast:test-js': 'ran', 'web:test-js': 'failed' });
});

it("runs a kernel project's own tests, and packages it, under another name", async () => {
  const targets = {
    'bind-js': { options: { package: '@acme/fast' } },
    'package-js': { options: { platforms: ['wasm'], version: '1.2.0' } },
  };
  workspace.edit(
    'libs/fast/project.json',
    '"targets": {',
    `"targets": ${JSON.stringify(targets).slice(0, -1)},`,
  );
  workspace.write({
    'libs/fast/more.ea': TWICE,
    'libs/fast/tests/js/more.test.ts': `import { twice } from '@acme/fast/more';
import { expect, it } from 'vitest';
it('doubles', () => expect(twice(4)).toBe(8));
`,
  });
  const { output } = await workspace.pass('run-many', '-p', 'fast', '-t', 'test-js', 'package-js');
  expect(output).toMatch(/Tests +1 passed/);
  expect(workspace.list('libs/fast/dist/js-package')).toEqual(['acme-fast-1.2.0.tgz']);
  expect(workspace.list('libs/fast/dist/js-native')).toEqual(['fast.node', 'more.node']);
});
