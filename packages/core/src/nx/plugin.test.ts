import { describe, expect, it } from 'vitest';
import { filesIn, SUM, workIn } from '../toolchain/testing';
import { inferLanguage } from './inference';
import forNx, { createNodes } from './plugin';

async function infer(files, { options = {}, nxJson = {}, plugin = createNodes } = {}) {
  const texts = Object.entries(files).map(([path, json]) => [
    path,
    path.endsWith('.ea') ? json || SUM : JSON.stringify(json),
  ]);
  const workspaceRoot = workIn(Object.fromEntries(texts));
  const nodes = await plugin[1](filesIn('.'), options, {
    workspaceRoot,
    nxJsonConfiguration: nxJson,
  });
  return Object.assign({}, ...nodes.map(([, { projects }]) => projects));
}

async function outline(files) {
  return Object.entries(await infer(files)).map(
    ([root, { name, metadata }]) => `${name} at ${root}: ${metadata.ea.modules.map((m) => m.path)}`,
  );
}

describe('projects', () => {
  it('are folders of kernels, with the folders below them', async () => {
    const files = { 'package.json': { name: 'all' }, 'a/k.ea': '', 'a/b/j.ea': '', 'top.ea': '' };
    expect(await outline(files)).toEqual(['a at a: b/j.ea,k.ea', 'root at .: top.ea']);
  });

  it('have no module for a file with no export, and keep the tests that have lost theirs', async () => {
    const helper = 'func f() {}';
    expect(await outline({ 'a/k.ea': '', 'a/h.ea': helper })).toEqual(['a at a: k.ea']);
    const stage = { description: '' };
    const plugin = inferLanguage({ name: 'go', folder: __dirname, bind: stage, test: stage });
    const files = { 'a/h.ea': helper, 'b/h.ea': helper, 'b/tests/go/k_test.go': '' };
    const { a, b } = await infer(files, { plugin });
    expect([a, b].map(({ targets }) => Object.keys(targets))).toEqual([[], ['test-go']]);
  });

  it('are joined by the kernels that they enclose', async () => {
    expect(
      await outline({
        'app/project.json': { name: 'shop' },
        'app/simd/k.ea': '',
        'app/inner/package.json': { name: '@shop/inner' },
        'app/inner/src/j.ea': '',
        'other/project.json': {},
      }),
    ).toEqual(['@shop/inner at app/inner: src/j.ea', 'shop at app: simd/k.ea']);
  });

  it('are told apart by path where names collide', async () => {
    const files = { 'a/kernels/k.ea': '', 'b/kernels/k.ea': '', 'simd/k.ea': '' };
    expect(await outline({ ...files, 'x/project.json': { name: 'simd' } })).toEqual([
      'a-kernels at a/kernels: k.ea',
      'b-kernels at b/kernels: k.ea',
      'simd-ea at simd: k.ea',
    ]);
  });

  it('leave out outputs, dependencies and metadata that has a source', async () => {
    const ignored = { 'a/dist/lib/j.ea.json': {}, 'node_modules/x/j.ea': '', 'a/k.ea.json': {} };
    expect(await outline({ 'a/k.ea': '', ...ignored })).toEqual(['a at a: k.ea']);
  });
});

describe("core's targets", () => {
  const probes = ({ inputs }) =>
    inputs.flatMap(({ runtime }) => /probe\.sh'? ((compiler|cpu).*)/.exec(runtime)?.[1] ?? []);

  it('own the files of each module', async () => {
    const { a } = await infer({ 'a/my-k.ea': '', 'a/sub/3x3.ea': '' });
    expect(Object.values(a.targets).map(({ outputs }) => outputs)).toEqual([
      ['my_k', '_3x3']
        .flatMap((k) => [`lib${k}.so`, `${k}.dll`, `lib${k}.dylib`, `lib${k}.a`, `${k}.lib`])
        .map((each) => `{projectRoot}/dist/lib/${each}`),
      ['{projectRoot}/dist/lib/my_k.ea.json', '{projectRoot}/dist/lib/_3x3.ea.json'],
      [],
    ]);
    expect(probes(a.targets['emit-metadata'])).toEqual([]);
  });

  const level = { options: { cpu: 'x86-64-v3' } };
  it.each([
    ['nothing is declared', {}, {}, true],
    ['the project gives a level', level, {}, false],
    ['the defaults give a level', {}, { compile: level }, false],
    ["the executor's defaults give a level", {}, { '@ea/core:compile': level }, false],
    ['the project overrides them', { options: { cpu: 'native' } }, { compile: level }, true],
    ['a configuration is native', { ...level, configurations: { a: { cpu: 'native' } } }, {}, true],
  ])('hash the CPU or not when %s', async (_, compile, targetDefaults, hashed) => {
    const files = { 'a/k.ea': '', 'a/project.json': { targets: { compile } } };
    const { a } = await infer(files, { nxJson: { targetDefaults } });
    expect(probes(a.targets.compile).includes('cpu')).toBe(hashed);
  });

  it("keep a declared compiler's path a single word", async () => {
    const compile = { options: { compiler: "it's $(here)/ea", cpu: 'x86-64' } };
    const { a } = await infer({ 'a/k.ea': '', 'a/project.json': { targets: { compile } } });
    expect(probes(a.targets.compile)).toEqual(["compiler 'it'\\''s $(here)/ea'"]);
  });

  it.each([
    [{}, false],
    [{ options: { compiler: 'tools/ea' } }, true],
    [{ configurations: { next: { compiler: 'tools/ea' } } }, true],
  ])("hash the compiler's version for the metadata, given %j", async (compile, libraries) => {
    const { a } = await infer({ 'a/k.ea': '', 'a/project.json': { targets: { compile } } });
    const { inputs } = a.targets['emit-metadata'];
    expect(inputs).toContainEqual({ runtime: expect.stringMatching(/ dialect$/) });
    expect(inputs.some((each) => each.dependentTasksOutputFiles === '**/*.{so,dll,dylib}')).toBe(
      libraries,
    );
  });

  it('hash a prebuilt library, and no compiler', async () => {
    const { a } = await infer({ 'a/m.ea.json': { library: 'target/m.so' } });
    const library = { fileset: '{projectRoot}/m.so', includeIgnored: true };
    expect(a.targets.compile.inputs).toContainEqual(library);
    expect(probes(a.targets.compile)).toEqual([]);
  });
});

describe("a language's targets", () => {
  const stage = { description: 'Something.' };
  const stages = { bind: stage, native: stage, test: stage, package: stage };
  const plugin = inferLanguage({ name: 'go', folder: import.meta.dirname, ...stages });
  const graph = ({ targets }) =>
    Object.entries(targets).map(([name, t]) => `${name} < ${t.dependsOn} > ${t.outputs}`);

  it('follow one another, each with its own folder', async () => {
    expect(graph((await infer({ 'a/k.ea': '' }, { plugin })).a)).toEqual([
      'bind-go < emit-metadata > {projectRoot}/dist/go',
      'native-go < bind-go > {projectRoot}/dist/go-native',
      'test-go < bind-go,native-go > ',
      'package-go < bind-go,native-go > {projectRoot}/dist/go-package',
    ]);
  });

  it('run their tests again under another EA_CPU, as `verify` runs again', async () => {
    const { a } = await infer({ 'a/k.ea': '' }, { plugin });
    expect(a.targets['test-go'].inputs).toContainEqual({ env: 'EA_CPU' });
    const core = await infer({ 'a/k.ea': '' });
    expect(core.a.targets.verify.inputs).toContainEqual({ env: 'EA_CPU' });
  });

  it("can be renamed or left out, and follow core's names", async () => {
    const options = { bindTargetName: 'go', nativeTargetName: false, packageTargetName: false };
    const core = { plugin: '@ea/core/plugin', options: { emitMetadataTargetName: 'meta' } };
    const { a } = await infer({ 'a/k.ea': '' }, { plugin, options, nxJson: { plugins: [core] } });
    expect(graph(a)).toEqual(['go < meta > {projectRoot}/dist/go', 'test-go < go > ']);
  });
});

it('gives Nx no task hook', () => {
  expect(Object.keys(forNx)).toEqual(['name', 'createNodes', 'createDependencies']);
});
