import { createProjectGraphAsync } from '@nx/devkit';
import { createTreeWithEmptyWorkspace } from '@nx/devkit/testing';
import { readToml } from '@ea/core/inference';
import { expect, it, vi } from 'vitest';
import generate from './generator';

vi.mock('@nx/devkit', async (original) => ({
  ...(await original()),
  createProjectGraphAsync: vi.fn(),
}));

async function manifestIn(directory: string) {
  const tree = createTreeWithEmptyWorkspace();
  tree.write('Cargo.toml', '[workspace]\nmembers = ["crates/*"]\n');
  tree.write('my "k"/k.ea', 'export func one() -> i32 { return 1 }');
  const data = {
    root: 'my "k"',
    metadata: { ea: { modules: [{ kind: 'source', name: 'k', path: 'k.ea' }] } },
    targets: { bind: { executor: '@ea/plugin-rust:bind', options: { crate: 'fast' } } },
  };
  vi.mocked(createProjectGraphAsync).mockResolvedValue({ nodes: { k: { name: 'k', data } } });
  await generate(tree, { directory, skipFormat: true });
  return readToml(tree.read(`${directory}/Cargo.toml`, 'utf8'));
}

it('depends on the crate by its chosen name, and takes another itself', async () => {
  const { package: own, dependencies, workspace } = await manifestIn('crates/fast');
  expect(dependencies).toEqual({ fast: { path: '../../my "k"/dist/rust' } });
  expect([own.name, workspace]).toEqual(['fast-app', undefined]);
});

it('is its own workspace below one that does not list it', async () => {
  expect((await manifestIn('apps/x')).workspace).toEqual({});
});
