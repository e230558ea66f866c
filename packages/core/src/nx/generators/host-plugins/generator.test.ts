import { readNxJson, updateNxJson } from '@nx/devkit';
import { createTreeWithEmptyWorkspace } from '@nx/devkit/testing';
import { expect, it } from 'vitest';
import hostPlugins from './generator';

const CORE = '@ea/core/plugin';
const [PYTHON, RUST] = ['python', 'rust'].map((name) => `@ea/plugin-${name}/plugin`);

async function migrated(plugins) {
  const tree = createTreeWithEmptyWorkspace();
  updateNxJson(tree, { plugins });
  await hostPlugins(tree);
  const once = tree.read('nx.json', 'utf8');
  await hostPlugins(tree);
  expect(tree.read('nx.json', 'utf8')).toBe(once);
  return readNxJson(tree).plugins;
}

it("keeps every option, and others' entries", async () => {
  const rust = { plugin: RUST, options: { testTargetName: false } };
  const core = { plugin: CORE, options: { compileTargetName: 'c' } };
  expect(await migrated([PYTHON, core, 'ea-plugin-go/plugin', rust])).toEqual([
    { plugin: CORE, options: { compileTargetName: 'c', plugins: [PYTHON, rust] } },
    'ea-plugin-go/plugin',
  ]);
});

it('moves a plugin only to an entry of core that sees the same files', async () => {
  const within = (plugin, folder) => ({ plugin, include: [`${folder}/**`] });
  expect(await migrated([within(CORE, 'a'), within(CORE, 'b'), within(RUST, 'b'), PYTHON])).toEqual(
    [within(CORE, 'a'), { ...within(CORE, 'b'), options: { plugins: [RUST] } }, PYTHON],
  );
});

it.each([[undefined], [[PYTHON]]])('leaves %j alone', async (plugins) => {
  expect(await migrated(plugins)).toEqual(plugins);
});
