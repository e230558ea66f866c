// One story in one workspace: each test starts where the one before it ended.
import { findPython, readBinary, run } from '@ea/core/toolchain';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { TEST_REQUIREMENTS } from '../../packages/plugin-python/src/versions';
import { app, cmake, writeProject } from '../conformance/cmake/cmake';
import { output, printing } from '../conformance/cpp/cpp';
import { python } from '../conformance/python/python';
import { manifestOf } from '../e2e/repository';
import { installTarballs, packedWorkspace } from '../e2e/tarballs';
import { emptyWorkspace } from '../e2e/workspace';
import { ROOT } from '../testing/repository';
import { follow, K, pathTo, runPython, shell } from './follow';
import { section } from './pages';

const { workspace } = packedWorkspace();
const { write, read, list, pass } = workspace;
afterAll(workspace.dispose);
const ea = join(workspace.root, 'node_modules/.bin/ea');

const project = async (name) => JSON.parse((await pass('show', 'project', name, '--json')).output);
function setProject(text) {
  const { targets, ...rest } = JSON.parse(text);
  const kept = { 'bind-python': JSON.parse(read('kernels/project.json')).targets['bind-python'] };
  const settings = { name: 'kernels', ...rest, targets: { ...kept, ...targets } };
  write({ 'kernels/project.json': JSON.stringify(settings) });
}

beforeAll(async () => {
  await installTarballs(workspace);
  // What is made without Nx is no part of the workspace.
  write({
    'k.ea': K,
    '.gitignore': `${read('.gitignore')}/k.*\n/bindings\n/CMakeLists.txt\n/build\n`,
  });
});

it("core's README", async () => {
  await follow(workspace, 'packages/core/README.md', '@ea/core');
  expect(list('kernels/dist/lib')).toEqual(['kernels.ea.json', 'libkernels.a', 'libkernels.so']);
  expect(list('.')).toEqual(expect.arrayContaining(['k.ea.json', 'libk.so']));
});

describe('Python', () => {
  it('is set up', async () => {
    await follow(workspace, 'docs/targets.md', 'Setting up');
    expect(read('nx.json')).toContain('@ea/plugin-python/plugin');
  });

  it('runs as its README says, on the best level of a list', async () => {
    setProject(section('docs/platforms.md', 'One library for every CPU', 'json')[0]);
    write({
      'kernels/tests/python/test_level.py': `import ctypes
from kernels import kernels
def test_level(capsys):
    level = ctypes.CDLL("libkernels.so").__ea_cpu
    level.restype = ctypes.c_char_p
    with capsys.disabled():
        print("running", level())`,
    });
    const path = pathTo(ea, await findPython(TEST_REQUIREMENTS));
    const printed = await follow(
      workspace,
      'packages/plugin-python/README.md',
      '@ea/plugin-python',
      path,
    );
    expect(printed).toMatch(/1 passed[^]*\nnative\n$/);
    expect(printed).toMatch(/running b'x86-64-v[34]'/);
  });

  it('is tested again at a lower level', async () => {
    expect(await follow(workspace, 'docs/platforms.md', 'Trying a lower level')).toContain(
      "running b'x86-64'",
    );
  });

  it("has the project's own code in its package", async () => {
    const [settings, code, session] = section(
      'docs/python.md',
      'Packages',
      'json',
      'python',
      'python',
    );
    const generated = read('kernels/project.json');
    setProject(settings);
    write({ 'kernels/src/mylib/__init__.py': code });
    await pass('run', 'kernels:bind-python');
    await runPython(python, join(workspace.root, 'kernels/dist/python'), session);
    write({ 'kernels/project.json': generated });
    workspace.remove('kernels/src');
  });
});

it('checking.md', async () => {
  const [commands, report] = section('docs/checking.md', '`verify`', 'sh', 'text');
  expect(await shell(workspace, commands, pathTo(ea))).toMatch(/kernels: 1 passed[^]*k: 3 passed/);
  const { stdout, stderr } = await run(ea, ['verify', 'k.ea'], { cwd: import.meta.dirname });
  expect(stdout + stderr).toBe(report);
});

it("JavaScript's README", async () => {
  const [commands, claim] = section('packages/plugin-js/README.md', '@ea/plugin-js', 'sh', 'ts');
  write({ 'kernels/vectors.ea': readFileSync(join(ROOT, 'examples/kernels/vectors.ea')) });
  await shell(workspace, commands);
  expect(list('.')).toEqual(expect.arrayContaining(['k.d.mts', 'k.mjs']));

  const user = emptyWorkspace();
  onTestFinished(user.dispose);
  user.write({ 'package.json': '{}', 'a.mjs': claim.replace(/^filter.*\)/m, 'console.log($&)') });
  const tarball = join(workspace.root, 'kernels/dist/js-package/kernels-0.1.0.tgz');
  await user.run('npm', 'install', '--offline', tarball);
  expect(await user.run(process.execPath, 'a.mjs')).toBe('Float32Array(2) [ 1, 3 ]\n');
});

describe('Rust', () => {
  it('runs as its README says', async () => {
    const [commands, claim] = section(
      'packages/plugin-rust/README.md',
      '@ea/plugin-rust',
      'sh',
      'rust',
    );
    write({
      'kernels/vectors.ea': readFileSync(join(ROOT, 'examples/kernels/vectors.ea')),
      'kernels/tests/rust/readme.rs': `#[test]\nfn readme() {\n${claim}}\n`,
    });
    expect(await shell(workspace, commands)).toContain('test readme ... ok');
    expect(list('kernels/dist/rust-package')).toContain('kernels-0.1.0.crate');
    expect(list('.')).toContain('k.rs');
  });

  it('is a dependency by path', async () => {
    const [dependencies] = section('docs/rust.md', 'Rust', 'toml');
    write({
      'app/Cargo.toml': `[package]\nname = "app"\nedition = "2024"\n${dependencies}`,
      'app/src/main.rs': 'fn main() { print!("{:?}", kernels::vectors::filter(&[-1.0, 2.0])) }',
    });
    expect(await shell(workspace, 'cd app\ncargo run --quiet')).toBe('[2.0]');
    for (const path of ['app', 'kernels/vectors.ea']) workspace.remove(path);
  });
});

it("C's README", async () => {
  expect(await follow(workspace, 'packages/plugin-c/README.md', '@ea/plugin-c')).toContain(
    'Wrote k.h',
  );
  await pass('run', 'app:test-c');
  workspace.remove('app');
});

it("C++'s README", async () => {
  expect(await follow(workspace, 'packages/plugin-cpp/README.md', '@ea/plugin-cpp')).toContain(
    'Wrote k.hpp',
  );
  await pass('run', 'app:test-cpp');
  workspace.remove('app');
});

it("CMake's README", async () => {
  const [commands, use] = section(
    'packages/plugin-cmake/README.md',
    '@ea/plugin-cmake',
    'sh',
    'cmake',
  );
  expect(await shell(workspace, commands)).toContain('100% tests passed');
  expect(list('kernels/dist/cmake-package')).toEqual(['include', 'lib']);

  const main = printing('k.hpp', 'static_cast<int>(ea::k::sum(std::vector<float>{1, 2}))');
  await cmake(...writeProject(workspace.root, [app()[0], use], { 'main.cpp': main }));
  await cmake('--build', join(workspace.root, 'build'));
  expect(await output(join(workspace.root, 'build/app'))).toBe('3');
});

it('the generators', async () => {
  await follow(workspace, 'docs/targets.md', 'Adding kernels');
  expect(list('libs/image-ops')).toEqual(['brighten.ea', 'image_ops.ea', 'project.json']);
  const printed = await follow(workspace, 'docs/consumers.md', 'Generating one');
  expect(printed).toContain('test tests::doubles ... ok');
});

it('annotate.md', async () => {
  const [bare] = section(
    'docs/annotate.md',
    'From a bare kernel to a call',
    'ea',
    'sh',
    'diff',
    'python',
  );
  write({ 'libs/image-ops/turn.ea': bare });
  const printed = await follow(workspace, 'docs/annotate.md', 'Under Nx');
  expect(printed).toContain('after:  transpose(src[rows, cols]) -> dst[cols, rows]');
  expect(printed.match(/^UPDATE .*/gm)).toEqual(['UPDATE libs/image-ops/turn.ea']);
  expect(read('libs/image-ops/turn.ea')).toContain('// @shape dst: cols, rows\n');
});

it('consumers.md', async () => {
  write({ 'libs/filters/filters.ea': K });
  await follow(workspace, 'docs/consumers.md', 'Consumers');
  const { targets } = await project('viewer');
  expect(targets['test-rust'].dependsOn).toEqual([{ projects: ['filters'], target: 'bind-rust' }]);
});

it("caching.md's configuration", async () => {
  setProject(section('docs/caching.md', 'Sharing a cache between machines', 'json')[0]);
  const cpusAfter = async (task) => {
    await pass('run', task);
    return readBinary(join(workspace.root, 'kernels/dist/lib/libkernels.so')).cpus;
  };
  expect(await cpusAfter('kernels:compile')).toEqual(['x86-64-v3']);
  expect(await cpusAfter('kernels:compile:local')).toEqual(['native']);
});

it("targets.md's settings", async () => {
  workspace.configure(JSON.parse(section('docs/targets.md', 'Targets', 'json')[0]));
  workspace.configure(JSON.parse(section('docs/targets.md', 'Renaming a target', 'json')[0]));
  const { targets } = await project('image-ops');
  expect(targets['build-kernels'].options.cpu).toBe('x86-64-v3');
  expect(Object.keys(targets)).not.toContain('test-python');
  expect((await pass('run', 'image-ops:bind-python')).tasks).toHaveProperty(
    'image-ops:build-kernels',
  );
});

it("CONTRIBUTING.md's error, from Nx and from `ea bind`", async () => {
  const path = 'node_modules/@ea/core/package.json';
  write({ [path]: JSON.stringify({ ...JSON.parse(read(path)), version: '99.0.0' }) });
  const { version, peerDependencies } = manifestOf('plugin-python');
  const headline = `error: @ea/plugin-python ${version} needs @ea/core ${peerDependencies['@ea/core']}, but 99.0.0 is installed`;
  const message = `${headline}\n  hint: install all the @ea packages from one release\n`;
  const plain = (text) => text.replace(/\d+\.\d+\.\d+/g, 'N').replace(/\s+/g, ' ');
  expect(plain(section('CONTRIBUTING.md', 'Ranges', 'text')[0])).toBe(plain(message));

  const { ok, output } = await workspace.nx('run', 'kernels:bind-python');
  expect([ok, output]).toEqual([false, expect.stringContaining(headline)]);
  expect(plain(output)).toContain(plain(message));
  const { code, stderr } = await run(ea, ['bind', 'k.ea', '--python'], { cwd: workspace.root });
  expect([code, stderr]).toEqual([1, message]);
});
