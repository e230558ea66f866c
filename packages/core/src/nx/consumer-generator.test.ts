import { expect, it, vi } from 'vitest';
import { consumerGenerator } from './consumer-generator';
import { starterKernel } from './generators/starter';
import { treeWith } from './generators/testing';

vi.mock('@nx/devkit', async (original) => ({
  ...(await original()),
  createProjectGraphAsync: vi.fn(),
}));

const generate = consumerGenerator('go', ['ea-plugin-go'], ({ bindings, modules, starter }) => [
  { path: 'go.mod', text: `${bindings} ${modules.map(({ name }) => name)} ${starter?.name}` },
]);

function workspace() {
  const tree = treeWith({ 'libs/k': ['a.ea', 'b.ea'], web: [] });
  tree.write('libs/k/a.ea', starterKernel('other'));
  tree.write('libs/k/b.ea', starterKernel('scale'));
  return tree;
}

it('wires a new project to the only kernel project, and registers the plugin', async () => {
  const tree = workspace();
  await generate(tree, { directory: 'apps/x', skipFormat: true });
  expect(tree.read('apps/x/go.mod', 'utf8')).toBe('../../libs/k/dist/go a,b b');
  expect(JSON.parse(tree.read('apps/x/project.json', 'utf8')).name).toBe('x');
  expect(tree.read('nx.json', 'utf8')).toContain('ea-plugin-go/plugin');
});

it.each([
  [{ directory: 'taken' }, 'taken/go.mod: error: this exists already'],
  [{ directory: 'x', project: 'web' }, 'the project `web` has no kernels'],
  [{ directory: 'x', project: 'j' }, 'there is no project `j`'],
  [{ directory: 'apps/k' }, 'there is a project `k` already'],
])('writes nothing for %j', async (options, message) => {
  const tree = workspace();
  tree.write('taken/go.mod', 'mine');
  const before = tree.listChanges();
  await expect(generate(tree, options)).rejects.toThrow(message);
  expect(tree.listChanges()).toEqual(before);
});
