import { expect, it } from 'vitest';
import { filesIn, SUM, workIn } from '../../toolchain/testing';
import { inferDependencies, inferLanguage } from '.';

// A language whose manifest has a path on each line, or a module's name after `@`.
const [, createNodes] = inferLanguage({
  name: 'go',
  folder: __dirname,
  bind: { description: '' },
  test: { description: '' },
  consumers: {
    manifest: 'uses',
    mentions: ({ text }) =>
      text
        .split('\n')
        .map((line) =>
          line.startsWith('@')
            ? { kind: 'module', name: line.slice(1) }
            : { kind: 'path', path: line },
        ),
  },
});

async function infer(files, options = {}, plugins = []) {
  const workspaceRoot = workIn({
    'libs/a/k.ea': SUM,
    'libs/b/k.ea': SUM,
    'libs/b/j.ea': SUM,
    ...files,
  });
  const context = { workspaceRoot, nxJsonConfiguration: { plugins } };
  const nodes = await createNodes(filesIn('.'), options, context);
  const projects = Object.fromEntries(
    nodes
      .flatMap(([, node]) => Object.entries(node.projects))
      .map(([root, project]) => [project.name, { ...project, root }]),
  );
  const edges = await inferDependencies('go')({}, { projects });
  return { projects, edges: edges.map(({ source, target }) => `${source} ${target}`).sort() };
}

const needs = ({ dependsOn }) =>
  dependsOn.map((each) => (each.target ? `${each.projects}:${each.target}` : each));

it('makes a project of a folder whose manifest leads to bindings, and of no other', async () => {
  const { projects, edges } = await infer({
    'apps/x/uses': '../../libs/a/dist/go/\n../../libs/a/dist/go/k.go',
    'apps/y/uses': '../../libs/a\n../../libs/c/dist/assets\n../../../libs/a/dist/go',
    'a/uses': '@j',
  });
  expect(Object.keys(projects).sort()).toEqual(['a', 'a-ea', 'apps-x', 'b']);
  expect(edges).toEqual(['a-ea b', 'apps-x a']);
  expect(Object.keys(projects['apps-x'].targets)).toEqual(['test-go']);
  expect(needs(projects['apps-x'].targets['test-go'])).toEqual(['a:bind-go']);
});

it('follows other manifests, and hashes their folders', async () => {
  const { projects, edges } = await infer({
    'app/uses': '../mid [1]',
    'mid [1]/uses': '../app\n../libs/a/dist/go',
  });
  expect(edges).toEqual(['app a', 'mid-[1] a']);
  expect(projects.app.targets['test-go'].inputs).toContain('{workspaceRoot}/mid *1*/**/*');
});

it('waits for the target that writes each folder, by its present name', async () => {
  const uses = ['go', 'go-package', 'lib', 'cpp'].map((each) => `../libs/a/dist/${each}`);
  const { projects } = await infer({ 'app/uses': uses.join('\n') }, { bindTargetName: 'gen' }, [
    {
      plugin: '@ea/plugin-cpp/plugin',
      options: { bindTargetName: 'hpp', nativeTargetName: false },
    },
  ]);
  expect(needs(projects.app.targets['test-go'])).toEqual(['a:gen', 'a:emit-metadata', 'a:hpp']);
});

it("joins the enclosing project, and makes that project's own targets wait", async () => {
  const targets = { build: { command: 'go build' }, 'test-go': { options: {} } };
  const { projects } = await infer({
    'app/project.json': JSON.stringify({ name: 'shop', targets }),
    'app/go/uses': 'inner',
    'app/go/inner/uses': '@j',
  });
  expect(needs(projects.shop.targets.build)).toEqual(['...', 'b:bind-go']);
  expect(projects.shop.metadata.eaConsumes.go.folders).toEqual(['app/go']);
});

it("gives a kernel project's tests an edge to another project, but none to itself", async () => {
  const { projects, edges } = await infer({ 'libs/a/tests/go/uses': '../../dist/go\n@j' });
  expect(edges).toEqual(['a b']);
  expect(needs(projects.a.targets['test-go'])).toEqual(['bind-go', 'b:bind-go']);
});

it('settles a shared module name by a path, or else notes the doubt', async () => {
  const { projects, edges } = await infer({ 'x/uses': '@k\n../libs/b/dist/go', 'y/uses': '@k' });
  expect(edges).toEqual(['x b', 'y a', 'y b']);
  expect(projects.y.metadata.eaConsumes.go.ambiguous).toEqual(['k']);
});

it('keeps the test of a project whose bindings no project writes, unless another tool does', async () => {
  const { projects } = await infer({
    'x/uses': '../libs/c/dist/go/k.go\n../libs/c/dist/assets',
    'y/uses': '@none',
    'z/uses': '../web/dist/go',
    'web/dist/go/index.html': '',
  });
  expect(projects.x.metadata.eaConsumes.go.missing).toEqual(['libs/c/dist/go']);
  expect(projects.y.metadata.eaConsumes.go.unknown).toEqual(['none']);
  expect([projects.x, projects.y].map(({ targets }) => Object.keys(targets))).toEqual([
    ['test-go'],
    ['test-go'],
  ]);
  expect(projects.z).toBeUndefined();
});

it("hashes a project's implicit dependencies", async () => {
  const { projects } = await infer({
    'app/project.json': JSON.stringify({ implicitDependencies: ['util', '!other'] }),
    'app/uses': '@j',
  });
  expect(projects.app.targets['test-go'].inputs).toContainEqual({
    input: 'default',
    projects: ['util'],
  });
});
