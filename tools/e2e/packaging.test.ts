import { cpSync, existsSync, readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { findPython, readFolder } from '@ea/core/toolchain';
import { unzipSync } from 'fflate';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { NUMPY } from '../../packages/plugin-python/src/versions';
import { TOTAL, TWICE } from './kernels';
import { NX_MAJOR } from './nx-version';
import { installTarballs, packedWorkspace } from './tarballs';
import { emptyWorkspace, type Workspace } from './workspace';

// One story: each test starts where the one before it ended.
const { workspace: first } = packedWorkspace();
const second = emptyWorkspace({}, 'ea elsewhere-');
const clean = emptyWorkspace({ EA_LIBRARY_PATH: undefined, PYTHONPATH: undefined });
afterAll(() => [first, second, clean].forEach(({ dispose }) => dispose()));

const LANGUAGES = ['python', 'rust', 'cmake'];
const TARGETS = LANGUAGES.map((language) => `package-${language}`);
const DESCRIPTION = 'Eä\'s "sums" \\ ${all}';
const PORTABLE = ['x86-64', 'x86-64-v3'];
const WHEEL = 'acme_sums-1.2.0-py3-none-manylinux_2_17_x86_64.whl';

const pack = ({ pass }: Workspace, ...args: string[]) => pass('run-many', '-t', ...args);
const packagesOf = ({ root }: Workspace) =>
  LANGUAGES.map((language) => readFolder(join(root, `k/dist/${language}-package`)));

beforeAll(async () => {
  await installTarballs(first);
  const plugins = ['core', ...LANGUAGES.map((language) => `plugin-${language}`)];
  first.configure({ plugins: plugins.map((each) => `@ea/${each}/plugin`) });
  first.write({
    'k/package.json': JSON.stringify({
      name: '@acme/sums',
      version: '1.2.0',
      description: DESCRIPTION,
      license: 'MIT',
    }),
    'k/README.md': '# Sums\n\nThey """add""" up.\n',
    'k/sums.ea': TOTAL,
    // Build tools like to leave out whatever has this name.
    'k/dist.ea': TWICE,
  });
});

it('refuses a library for the native CPU, and names the option', async () => {
  const { tasks, output } = await first.nx('run-many', '-t', ...TARGETS);
  for (const target of TARGETS) expect(tasks[`@acme/sums:${target}`], output).toBe('failed');
  expect(output).toContain('k/dist/lib/libsums.so: error: this was compiled for the `native` CPU');
  expect(output).toContain('set the `cpu` option of the `compile` target');
  expect(output).toContain(`target to \`${JSON.stringify(PORTABLE).replace(',', ', ')}\``);
  expect(first.list('k/dist').filter((name) => name.endsWith('-package'))).toEqual([]);
});

it('packages it when asked, under a tag that promises no other machine', async () => {
  const { output } = await pack(first, 'package-python', '--allowNative');
  expect(output).toContain('this wheel needs `native`, which no tag can say');
  expect(first.list('k/dist/python-package')).toEqual([
    'acme_sums-1.2.0-py3-none-linux_x86_64.whl',
  ]);
});

it('makes the same bytes in a checkout at another path', async () => {
  const compile = { options: { cpu: PORTABLE } };
  // An older Nx would now take the folder's name, as our plugins are not isolated here.
  const name = NX_MAJOR < 24 ? '@acme/sums' : undefined;
  first.write({ 'k/project.json': JSON.stringify({ name, targets: { compile } }) });
  await pack(first, ...TARGETS);
  expect(first.list('k/dist/python-package')).toEqual([WHEEL]);
  const expected = packagesOf(first);

  for (const path of ['k/dist', '.nx']) first.remove(path);
  renameSync(first.root, second.root);
  const { tasks } = await pack(second, ...TARGETS);
  expect(new Set(Object.values(tasks))).toEqual(new Set(['ran']));
  expect(packagesOf(second)).toEqual(expected);

  for (const language of LANGUAGES) {
    const folder = join(second.root, `k/dist/${language}-package`);
    cpSync(folder, join(clean.root, language), { recursive: true });
  }
  second.dispose();
  expect([first, second].filter(({ root }) => existsSync(root))).toEqual([]);
});

it('gives a typed wheel that runs, natively, in a new environment', async () => {
  const wheel = unzipSync(readFolder(join(clean.root, 'python'))[0].content);
  expect(
    Object.keys(wheel)
      .filter((path) => path.startsWith('sums/'))
      .sort(),
  ).toEqual(['sums/__init__.py', 'sums/_sums_native.abi3.so', 'sums/libsums.so', 'sums/py.typed']);
  const metadata = Buffer.from(wheel['acme_sums-1.2.0.dist-info/METADATA']).toString();
  expect(metadata).toContain(`Summary: ${DESCRIPTION}\n`);
  expect(metadata).toContain('Requires-Dist: numpy>=1.23\n');
  expect(metadata).toContain('Content-Type: text/markdown\n\n# Sums\n\nThey """add""" up.\n');

  // pip fills the new environment from outside, which saves installing pip there.
  const python = await findPython([NUMPY]);
  await clean.run(python, '-m', 'venv', '--without-pip', 'venv');
  const install = ['--python=venv', 'install', '--no-compile', `python/${WHEEL}`];
  await clean.run(python, '-m', 'pip', ...install);
  const freeThreaded = ['--python-version=3.13', '--abi=cp313t', '--target=none', '--no-deps'];
  await clean.run(python, '-m', 'pip', 'install', '--dry-run', ...freeThreaded, `python/${WHEEL}`);
  clean.remove('python');
  const program = 'import dist, sums; print(sums.total([1, 2, 4]), dist.twice(4), sums.BACKEND)';
  expect(await clean.run('venv/bin/python', '-I', '-c', program)).toBe('7.0 8 native\n');
});

it('gives a crate whose program is installed, and runs with every source gone', async () => {
  await clean.run('tar', 'xzf', 'rust/acme-sums-1.2.0.crate');
  const unpacked = readdirSync(join(clean.root, 'acme-sums-1.2.0'));
  expect(unpacked).toEqual(expect.arrayContaining(clean.list('rust/acme-sums')));
  clean.remove('rust');
  clean.write({
    'app/Cargo.toml':
      '[package]\nname = "app"\nedition = "2024"\n[dependencies]\nacme-sums = { path = "../acme-sums-1.2.0" }\n',
    'app/src/main.rs':
      'fn main() { print!("{} {}", acme_sums::sums::total(&[1.0, 2.0, 4.0]), acme_sums::dist::twice(4)) }',
  });
  await clean.run(
    'cargo',
    'install',
    '--quiet',
    '--offline',
    '--debug',
    '--path=app',
    '--root=cargo',
  );
  for (const path of ['app', 'acme-sums-1.2.0']) clean.remove(path);
  expect(await clean.run('cargo/bin/app')).toBe('7 8');
});

it('gives an install tree that CMake finds, and that runs', async () => {
  clean.write({
    'user/CMakeLists.txt': `cmake_minimum_required(VERSION 3.20)
project(user LANGUAGES CXX)
foreach(version 0.9 1.3 2.0)
  find_package(ea_sums \${version} QUIET)
  if(ea_sums_FOUND)
    message(FATAL_ERROR "1.2.0 was taken for \${version}")
  endif()
endforeach()
find_package(ea_sums 1.1 REQUIRED)
add_executable(user main.cpp)
target_link_libraries(user PRIVATE ea::sums)
`,
    'user/main.cpp': `#include <cstdio>
#include <sums.hpp>
int main() { const float x[] = {1, 2, 4}; std::printf("%g", ea::sums::total(x)); }
`,
  });
  await clean.run('cmake', '-Suser', '-Bbuild', `-DCMAKE_PREFIX_PATH=${join(clean.root, 'cmake')}`);
  await clean.run('cmake', '--build', 'build');
  expect(await clean.run('build/user')).toBe('7');
});
