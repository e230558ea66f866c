// One story in one workspace: each test starts where the one before it ended.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { torchPython } from '../conformance/torch/torch';
import { installTarballs, packedWorkspace } from '../e2e/tarballs';
import { ROOT } from '../testing/repository';
import { K, pathTo, shell } from './follow';
import { section } from './pages';

const { workspace } = packedWorkspace();
afterAll(workspace.dispose);

const [scaffold, fromSchema] = section('docs/pytorch.md', 'Scaffolding an operator', 'sh', 'sh');

/**
 * Runs commands that scaffold `bias` and then test it. Its C++ test takes most of a minute to compile,
 * which `examples/bias` has done already: so this checks that the two are alike, and runs a small one.
 */
async function scaffoldAndTest(commands, env = {}) {
  const [before, after] = commands.split(/^(?=npx nx run kernels:test-torch)/m);
  await shell(workspace, before, env);
  for (const path of ['nn/bias_nn.hpp', 'tests/torch/bias_test.cpp', 'tests/torch/test_bias.py']) {
    expect(workspace.read(`kernels/${path}`)).toBe(
      readFileSync(join(ROOT, 'examples/bias', path), 'utf8'),
    );
  }
  workspace.write({ 'kernels/tests/torch/bias_test.cpp': 'int main() {}\n' });
  return shell(workspace, after, { ...env, PYTEST_ADDOPTS: '-k "not test_cpp_agrees"' });
}

let python;
beforeAll(async () => {
  python = await torchPython();
  await installTarballs(workspace);
  const ignored = `${workspace.read('.gitignore')}/k.*\n`;
  workspace.write({ 'k.ea': K, 'kernels/k.ea': K, '.gitignore': ignored });
  // Set now, as a change to `nx.json` would have the native libraries built again.
  workspace.configure({ targetDefaults: { 'package-torch': { options: { allowNative: true } } } });
});

it("runs the plugin's README", { timeout: 900_000 }, async () => {
  const path = pathTo(join(workspace.root, 'node_modules/.bin/ea'), python);
  const [withNx, without] = section(
    'packages/plugin-torch/README.md',
    '@ea/plugin-torch',
    'sh',
    'sh',
  );
  const printed = (await scaffoldAndTest(withNx, path)) + (await shell(workspace, without, path));
  expect(printed).toMatch(/Compiling libbias_torch\.so \(\d of 2\)[^]*libk_torch\.so \(1 of 1\)/);
  expect(printed).toMatch(/\d+ passed[^]*\nnative\n$/);
});

it('scaffolds the same operator again, whose tests are then cached', async () => {
  for (const path of ['bias.ea', 'nn', 'tests']) workspace.remove(`kernels/${path}`);
  expect(await scaffoldAndTest(scaffold)).toMatch(
    /kernels:test-torch +\[(local cache|existing outputs)/,
  );
});

it('calls an operator from C++', async () => {
  const [call, build] = section('docs/pytorch.md', 'From C++', 'cpp', 'sh');
  const [include, ...body] = call.split('\n');
  workspace.write({
    'kernels/main.cpp': `#include <ATen/ops/tensor.h>\n#include <cstdio>\n${include}
int main() { const at::Tensor x = at::tensor({1.0f, -2.0f, 3.0f});${body.join('\n')}
std::printf("%g", kept[1].item<float>()); }`,
  });
  const found = await workspace.run(python, '-c', 'import torch; print(torch.__file__)');
  expect(await shell(workspace, `cd kernels\n${build}./a.out`, { TORCH: dirname(found) })).toBe(
    '3',
  );
});

it('packages the operators as a wheel, which trains in a new environment', async () => {
  // It borrows torch, which would take minutes to install again.
  const site = 'import sysconfig; print(sysconfig.get_path("purelib"))';
  await workspace.run(python, '-m', 'venv', '--without-pip', 'env');
  const own = (await workspace.run('env/bin/python', '-c', site)).trim();
  writeFileSync(join(own, 'torch.pth'), await workspace.run(python, '-c', site));

  const [commands] = section('docs/packaging.md', 'The PyTorch wheel', 'sh');
  await shell(workspace, `pip() { env/bin/python -m pip "$@"; }\n${commands}`);
  expect(workspace.list('kernels/dist/torch-package')).toEqual([
    'kernels_torch-0.1.0-py3-none-linux_x86_64.whl',
  ]);
  expect(readdirSync(own)).toEqual(expect.arrayContaining(['bias_nn.py', 'bias_torch', 'k_torch']));

  const train = (first) =>
    workspace.run(
      'env/bin/python',
      '-I',
      '-c',
      `import torch
${first}
import bias_nn, bias_torch
layer = bias_nn.Bias(2)
for _ in range(3):
    layer.zero_grad()
    (layer(torch.zeros(2)) - torch.tensor([1, 2])).square().sum().backward()
    layer.bias.data -= layer.bias.grad / 2
print(bias_torch.BACKEND, layer.bias.round(decimals=3).tolist())`,
    );
  expect(await train('')).toBe('native [1.0, 2.0]\n');
  expect(await train('torch.__version__ = "2.99.0"')).toBe('ctypes [1.0, 2.0]\n');
});

it("puts the wheel's modules in a package, and tags it with the glibc that it needs", async () => {
  const cpu = { options: { cpu: ['x86-64'] } };
  const targets = { compile: cpu, 'bind-python': { options: { package: 'acme.ops' } } };
  workspace.write({ 'kernels/project.json': JSON.stringify({ name: 'kernels', targets }) });
  await workspace.pass('run', 'kernels:package-torch', '--package');
  const [wheel] = workspace.list('kernels/dist/torch-package');
  await workspace.run(python, '-m', 'zipfile', '-e', `kernels/dist/torch-package/${wheel}`, 'site');
  expect(workspace.list('site')).toEqual(['acme', 'kernels_torch-0.1.0.dist-info']);

  const program = `import sys; sys.path.insert(0, "site")
import torch
from acme.ops import bias_nn, bias_torch
print(bias_torch.BACKEND, bias_nn.bias(torch.ones(2), torch.ones(2)).tolist())`;
  expect(await workspace.run(python, '-IB', '-c', program)).toBe('native [2.0, 2.0]\n');

  const needs = await workspace.run('sh', '-c', 'readelf -V site/acme/ops/*/*.so');
  const minors = Array.from(needs.matchAll(/GLIBC_2\.(\d+)/g), ([, minor]) => Number(minor));
  expect(wheel).toContain(`-manylinux_2_${Math.max(17, ...minors)}_x86_64.whl`);
});

it('writes a kernel file from a schema', async () => {
  await shell(workspace, fromSchema);
  await workspace.pass('run', 'kernels:bind-torch');
  expect(workspace.read('kernels/dist/torch/axpy_torch.py')).toContain(
    /"(axpy.*)"/.exec(fromSchema)[1],
  );
});
