// The examples that need only the `ea` command.
import { run } from '@ea/core/toolchain';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { compile as compileC } from '../conformance/c/c';
import { app, cmake, writeProject } from '../conformance/cmake/cmake';
import { output, printing, tryCompile } from '../conformance/cpp/cpp';
import { typeCheck } from '../conformance/js/js';
import { neighbours, python } from '../conformance/python/python';
import { cargoChecked, writePackage } from '../conformance/rust/cargo';
import { torch, torchPython } from '../conformance/torch/torch';
import { emptyWorkspace } from '../e2e/workspace';
import { fill, scratchFolder } from '../testing/files';
import { EA, ROOT } from '../testing/repository';
import { succeeds } from '../testing/results';
import { follow, K, pathTo, runPython, shell, tryShell } from './follow';
import { section } from './pages';

const root = scratchFolder();
const ea = (cwd, ...args) => succeeds(run(EA, args, { cwd }));

/** Puts the bodies where a page leaves them out. */
const withBodies = (text, ...bodies) => text.replace(/\.\.\.|…/g, () => bodies.shift());

/** A folder with `k.ea`, compiled and bound. */
async function bind(name, source, ...flags) {
  const folder = fill(join(root, name), { 'k.ea': source });
  await ea(folder, 'k.ea', '--lib', '--strict');
  await ea(folder, 'bind', 'k.ea', ...flags);
  return folder;
}

const [dot, parallelCalls] = section('docs/threads.md', 'Threads in Python', 'ea', 'python');
let bound;
beforeAll(async () => {
  const body = 'let mut s: f32 = 0.0\nfor i in 0..n { s = s + a[i] * b[i] }\nreturn s';
  bound = await bind(
    'bound',
    K + withBodies(dot, body),
    '--python',
    '--rust',
    '--c',
    '--cpp',
    '--pytorch',
  );
});

describe('the commands', () => {
  function installed() {
    const workspace = emptyWorkspace();
    onTestFinished(workspace.dispose);
    workspace.write({ 'k.ea': K, 'package.json': '{}' });
    symlinkSync(join(ROOT, 'node_modules'), join(workspace.root, 'node_modules'));
    return workspace;
  }
  const CALL = 'import k; assert k.sum([1, 2, 4]) == 7';

  it('of the README give its calls in TypeScript', async () => {
    const workspace = installed();
    const [kernel, , calls, , commands] = section(
      'README.md',
      'Eä bindings',
      'ea',
      'python',
      'ts',
      'sh',
      'sh',
    );
    // The comment after a call is its result, or the start of its error.
    const CLAIM = /^(\w+\(.*\)); \/\/ (.*)$/gm;
    const program = calls.replace(
      CLAIM,
      'try { console.log($1) } catch (e) { console.log(`${e}`) }',
    );
    workspace.write({ 'k.ea': kernel, 'a.mjs': program, 'b.mts': calls });
    await shell(workspace, /^npx ea .*/m.exec(commands)[0]);
    const [result, error] = Array.from(calls.matchAll(CLAIM), ([, , claim]) => claim);
    const expected = `${result}\n${error.replace('…', '')}`;
    expect((await workspace.run(process.execPath, 'a.mjs')).slice(0, expected.length)).toBe(
      expected,
    );
    expect(await typeCheck(['b.mts'], workspace.root)).toBe('');
  });

  it('of cli.md give a binding', async () => {
    const workspace = installed();
    await follow(workspace, 'docs/cli.md', 'The `ea` command', pathTo(EA));
    await runPython(python, workspace.root, CALL);
  });

  it('of checking.md print what the page shows', async () => {
    const workspace = installed();
    const [source, command, output] = section('docs/checking.md', '`ea check`', 'ea', 'sh', 'text');
    workspace.write({ 'lab/k.ea': source });
    expect(await tryShell(workspace, command)).toMatchObject({ code: 1, stdout: output });
  });

  it('of migrating.md give a binding', async () => {
    const workspace = installed();
    await follow(workspace, 'docs/migrating.md', "Moving from the compiler's `ea bind`");
    await runPython(python, workspace.root, CALL);
  });
});

it('rules.md', async () => {
  const [filter] = section('docs/rules.md', 'From declaration to call', 'ea');
  const [, body] = /^\) \{\n(.*?)^\}/ms.exec(K);
  const folder = await bind('rules', withBodies(filter, body), '--python');
  await runPython(python, folder, 'import k; assert k.filter([1, -2, 3, -4]).tolist() == [1, 3]');
});

it("migrating.md's line silences the warning", async () => {
  const [matmul] = section('docs/migrating.md', 'Warnings to expect', 'ea');
  const source = withBodies(matmul, 'for i in 0..n * n { c[i] = a[i] * b[i] }');
  expect(await ea(await bind('declared', source, '--python'), 'verify', 'k.ea')).toContain(
    '1 passed',
  );
  const bare = fill(join(root, 'bare'), { 'k.ea': source.replace(/.*\n/, '') });
  const { stderr } = await run(EA, ['k.ea', '--lib'], { cwd: bare });
  expect(stderr).toContain(matmul.split('\n')[0]);
});

it('guards.md', async () => {
  const [kernel, session] = section('docs/guards.md', 'Guards', 'ea', 'python');
  await runPython(python, await bind('guards', kernel, '--python'), session);
});

it('guarantees.md', async () => {
  const [kernels, session] = section('docs/guarantees.md', 'What is guaranteed', 'ea', 'python');
  const [sample, trace] = kernels.match(/^export[^]*?^}\n/gm);
  // What the page says of a wrong annotation, and of an export that is not guarded.
  const more = [
    ['@size table: 1', 'declared'],
    ['@size table: unknown', 'undeclared'],
    ['@unchecked', 'unchecked'],
  ].map(([directive, name]) => `// ${directive}\n${sample.replace('sample', name)}`);
  await runPython(
    python,
    await bind(
      'guarantees',
      [kernels, ...more, `// @unchecked\n${trace.replace('trace', 'unchecked_trace')}`].join(''),
      '--python',
    ),
    session,
    `import pytest
for function in k.declared, k.undeclared:
    pytest.raises(IndexError, function, [10], [5], 1)
pytest.raises(OverflowError, k.sample, [10], [-2**31], -1)
pytest.raises(OverflowError, k.unchecked, [10], [0], 2**31)
pytest.raises(ValueError, k.unchecked_trace, [1, 2, 3], 2)
assert k.unchecked([10], [0], 1) == 10`,
  );
});

it('shapes.md', async () => {
  const [kernels, session] = section('docs/shapes.md', 'Shapes and in-place forms', 'ea', 'python');
  await runPython(python, await bind('shapes', kernels, '--python'), session);
});

it("shapes.md's stride", async () => {
  const [kernel, session] = section('docs/shapes.md', '`@stride`', 'ea', 'python');
  await runPython(python, await bind('stride', kernel, '--python'), session);
});

it('mends.md', async () => {
  const [kernel, session] = section('docs/mends.md', 'Mends', 'ea', 'python');
  await runPython(python, await bind('mends', kernel, '--python'), session);
});

it('fastmath.md', async () => {
  const [kernel, session] = section('docs/fastmath.md', '`@fastmath`', 'ea', 'python');
  await runPython(python, await bind('fastmath', kernel, '--python'), session);
});

it('metadata.md', async () => {
  const [metadata] = section('docs/metadata.md', 'The metadata format', 'json');
  const folder = fill(join(root, 'metadata'), { 'k.ea.json': metadata });
  symlinkSync(join(bound, 'libk.so'), join(folder, 'libk.so'));
  await ea(folder, 'bind', 'k.ea.json', '--python');
  await runPython(python, folder, 'import k; assert k.filter([1, -2]).tolist() == [1]');
});

it("platforms.md's error", async () => {
  const [shown] = section('docs/platforms.md', 'A CPU that is too old', 'text');
  const folder = await bind('old', K, '--python');
  await ea(folder, 'k.ea', '--lib', '--target=x86-64-v3');
  const { stderr } = await python(['-c', 'import k'], folder, { EA_CPU: 'x86-64-v2' });
  const plain = (text) => text.replace(/\s+/g, ' ').replace(/\S*libk\.so|this CPU.*?;/g, '');
  expect(plain(stderr)).toContain(plain(shown));
});

it('python.md', async () => {
  const examples = ['vectors', 'particles'].map((name) =>
    join(ROOT, `examples/kernels/${name}.ea`),
  );
  for (const source of examples) await ea(bound, source, '--lib');
  await ea(bound, 'bind', ...examples, '--python');
  await runPython(
    python,
    bound,
    'import k, particles; a = b = [1.0]',
    ...section('docs/python.md', 'Python', 'python'),
    ...section('docs/python.md', 'Structs', 'python'),
    ...section('docs/python.md', 'Writing to your own arrays', 'python'),
    ...section('docs/python.md', 'Raw functions', 'python'),
    parallelCalls,
    'assert scaled.base is buffer and swarm["x"] == 0.5',
  );
  await runPython(
    neighbours,
    bound,
    'import numpy as np, vectors',
    ...section('docs/python.md', 'From Numba', 'python'),
    'assert squared_norms(np.array([[1, 2], [3, 4]]).T).tolist() == [10, 20]',
  );
});

describe('pytorch.md', () => {
  // A hook has the time to install torch.
  beforeAll(async () => void (await torchPython()));

  it('has calls that give what it says', () =>
    runPython(
      torch,
      bound,
      ...section('docs/pytorch.md', 'PyTorch', 'python'),
      'assert k_torch.filter(x).tolist() == [2, 6] and torch.ops.ea_k.sum(x) == -4',
    ));

  it('has a backward that matches', async () => {
    const source = withBodies(
      section('docs/pytorch.md', 'Gradients', 'ea')[0],
      'for i in 0..n { squares[i] = x[i] * x[i]\ny[i] = x[i] * x[i] * x[i] }',
      'for i in 0..n { grad_x[i] = 3.0 * squares[i] * grad_y[i] }',
    );
    const check = `import torch, k_torch
x = torch.tensor([1.0, -2.0], dtype=torch.float64, requires_grad=True)
assert torch.autograd.gradcheck(lambda x: k_torch.cube(x)[0], x)`;
    await runPython(torch, await bind('cube', source, '--pytorch'), check);
  });
});

it('rust.md', async () => {
  const blocks = [
    ...section('docs/rust.md', 'Calls', 'rust'),
    ...section('docs/rust.md', 'Errors', 'rust'),
    ...section('docs/rust.md', 'Loading', 'rust'),
    ...section('docs/rust.md', 'Raw functions', 'rust'),
  ];
  const main = `#[path = "../../bound/k.rs"] mod k;
fn main() -> Result<(), k::ffi::LoadError> {
${blocks.join('')}println!("{kept:?} {total}");
Ok(())
}`;
  writePackage(join(root, 'rust'), { files: { 'src/main.rs': main } });
  expect(await cargoChecked(['run'], join(root, 'rust'))).toMatch(
    /^filter_into: `result` must have at least 4 .*\n\[2.0, 6.0\] -4\n$/,
  );
});

it("platforms.md's static linking", async () => {
  const workspace = emptyWorkspace();
  onTestFinished(workspace.dispose);
  const main = printing('k.hpp', 'static_cast<int>(ea::k::sum(std::vector<float>{1, 2}))');
  workspace.write({ 'k.ea': K, 'main.cpp': main });
  await follow(workspace, 'docs/platforms.md', 'Static linking', pathTo(EA));
  workspace.remove('libk.so');
  expect(await output(join(workspace.root, 'app'))).toBe('3');
});

it('c.md', async () => {
  const [calls, printed] = section('docs/c.md', 'C', 'c', 'text');
  const [loading] = section('docs/c.md', 'Finding the library', 'c');
  const [include, ...body] = calls.split('\n');
  const main = `#include <stdio.h>\n${include}\nint main(void) {\n${body.join('\n')}${loading}}\n`;
  const cwd = fill(join(root, 'c'), { 'main.c': main });
  symlinkSync(bound, join(cwd, 'plugins'));
  await compileC(['-I', bound, join(cwd, 'main.c'), '-o', join(cwd, 'app')]);
  expect(await succeeds(run(join(cwd, 'app'), [], { cwd }))).toBe(`${printed}2\n`);
});

it('cpp.md', async () => {
  const [include, ...body] = section('docs/cpp.md', 'C++', 'cpp')[0].split('\n');
  const main = `#include <array>\n#include <cstdio>\n${include}\nint main() {${body.join('\n')}
std::printf("%g %g", kept[1], view[1]); }`;
  const folder = fill(join(root, 'cpp'), { 'main.cpp': main });
  const args = ['-I', bound, join(folder, 'main.cpp'), '-o', join(folder, 'app')];
  expect((await tryCompile(args)).stderr).toBe('');
  expect(await output(join(folder, 'app'))).toBe('3 6');
});

it.each([
  ['generated', ...section('docs/cmake.md', 'From generated files', 'cmake')],
  ['alone', ...section('docs/cmake.md', 'With CMake alone', 'cmake')],
])('cmake.md, %s', async (name, commands) => {
  const folder = fill(join(root, name), { 'kernels/k.ea': K });
  const bindings = join(folder, 'kernels/dist/cmake');
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  await ea(bound, 'bind', 'k.ea', '--cmake', '--out-dir', bindings);
  const main = printing('k.hpp', 'static_cast<int>(ea::k::sum(std::vector<float>{1, 2}))');
  const prefix = name === 'generated' ? [`-DCMAKE_PREFIX_PATH=${bindings}`] : [];
  await cmake(...writeProject(folder, [app()[0], commands], { 'main.cpp': main }), ...prefix);
  await cmake('--build', join(folder, 'build'));
  expect(await output(join(folder, 'build/app'))).toBe('3');
});
