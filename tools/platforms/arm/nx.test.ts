// One project, built for two architectures and linked statically.
import { readBinary } from '@ea/core/toolchain';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { section } from '../../manual/pages';
import { TWICE } from '../../e2e/kernels';
import { createWorkspace } from '../../e2e/workspace';

const workspace = createWorkspace(['rust', 'cpp']);
afterAll(workspace.dispose);

const [project, command] = section('docs/platforms.md', 'AArch64', 'json', 'sh');
const FOR_ARM = command.trim().split(' ').slice(2);

const built = () => ({
  architecture: readBinary(join(workspace.root, 'k/dist/lib/libk.so')).architecture,
  exports: JSON.parse(workspace.read('k/dist/lib/k.ea.json')).exports.map(({ name }) => name),
});

beforeAll(() => {
  const linked = { options: { link: 'static' } };
  workspace.configure({
    plugins: ['core', 'plugin-rust', 'plugin-cpp'].map((each) => `@ea/${each}/plugin`),
    targetDefaults: { '@ea/plugin-rust:bind': linked, '@ea/plugin-cpp:bind': linked },
  });
  workspace.write({
    'k/project.json': project,
    'k/k.ea': `${TWICE}#[cfg(aarch64)] export func arm() {}\n#[cfg(x86_64)] export func x86() {}`,
    'k/neon.ea': '#[cfg(aarch64)] export func f() {}',
  });
});

it('builds and verifies for AArch64', async () => {
  await workspace.pass(...FOR_ARM);
  expect(built()).toEqual({ architecture: 'aarch64', exports: ['twice', 'arm'] });
});

it('builds anew for this machine, and tests what is linked statically', async () => {
  const { tasks, output } = await workspace.pass('run-many', '-t', 'test-rust', 'test-cpp');
  expect(new Set(Object.values(tasks))).toEqual(new Set(['ran']));
  expect(built()).toEqual({ architecture: 'x86_64', exports: ['twice', 'x86'] });
  expect(output).toContain('note: k/neon.ea has no export for x86_64');
  expect(output).toContain('test k_loads ... ok');
  expect(workspace.read('k/dist/cpp/k.hpp')).not.toContain('dlopen');
  expect(workspace.read('k/dist/rust/k.rs')).not.toContain('libloading');
});

it('takes the other target back from the cache', async () => {
  const { tasks } = await workspace.pass(...FOR_ARM);
  expect(new Set(Object.values(tasks))).toEqual(new Set(['cached']));
  expect(built()).toEqual({ architecture: 'aarch64', exports: ['twice', 'arm'] });
});
