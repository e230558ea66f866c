import { bindFiles, run } from '@ea/core/toolchain';
import { language } from '@ea/plugin-cmake';
import { readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { fill, scratchFolder } from '../../testing/files';
import { EA } from '../../testing/repository';
import '../../testing/require-source';
import { output, printing } from '../cpp/cpp';
import { buildSource } from '../fixtures';
import { answering, bindProject } from '../loading';
import { app, cmake, writeProject } from './cmake';

const root = scratchFolder();
const BOTH = {
  'main.cpp': `#include "Twin.hpp"\n${printing('k.hpp', '10 * ea::k::answer() + ea::Twin::answer()')}`,
};

/** Two modules that export the same name, with their libraries in `libraries`. */
async function bindBoth(folder: string, libraries = 'lib') {
  const lib = join(folder, libraries);
  const metadata = [
    await buildSource(lib, 'k', answering(1)),
    await buildSource(lib, 'Twin', answering(2)),
  ];
  await bindFiles(metadata, language, join(folder, 'cmake'));
  return lib;
}

it('works as a subdirectory, and installs a tree that can be moved', async () => {
  const parent = join(root, 'the parent');
  const lib = await bindBoth(join(parent, 'dist'), 'li#b (é) $x');
  const commands = ['add_subdirectory(dist/cmake)', ...app('ea::k', 'ea::Twin')];
  await cmake(...writeProject(parent, commands, BOTH));
  await cmake('--build', join(parent, 'build'));
  expect(await output(join(parent, 'build/app'))).toBe('12');

  await cmake('--install', join(parent, 'build'), '--prefix', join(root, 'prefix'));
  const moved = join(root, 'moved tree');
  renameSync(join(root, 'prefix'), moved);
  expect(readdirSync(join(moved, 'lib')).sort()).toEqual(['cmake', 'libTwin.so', 'libk.so']);

  await buildSource(lib, 'k', 'export func answer(x: i32) {}');
  expect(await output(join(parent, 'build/app'))).toContain('different interfaces; rerun');
  expect(await output(join(moved, 'bin/app'))).toBe('12');
  rmSync(parent, { recursive: true });
  expect(await output(join(moved, 'bin/app'))).toBe('12');

  const user = join(root, 'user');
  const found = ['k', 'Twin', 'k'].map((name) => `find_package(ea_${name} REQUIRED)`);
  const configure = writeProject(user, [...found, ...app('ea::k', 'ea::Twin')], BOTH);
  await cmake(...configure, `-DCMAKE_PREFIX_PATH=${moved}`);
  await cmake('--build', join(user, 'build'));
  expect(await output(join(user, 'build/app'))).toBe('12');
});

it('installs by itself, one component at a time', async () => {
  const { bindings } = await bindProject(join(root, 'alone'), language);
  const [build, prefix] = [join(root, 'alone/build'), join(root, 'alone/prefix')];
  await cmake('-S', bindings, '-B', build);
  await cmake('--install', build, '--prefix', prefix, '--component', 'ea_runtime');
  expect(readdirSync(prefix, { recursive: true })).toEqual(['lib', 'lib/libk.so']);
});

it('refuses two modules of one name', async () => {
  const folder = join(root, 'clash');
  for (const name of ['a', 'b']) await bindProject(join(folder, name), language);
  const commands = ['add_subdirectory(a/cmake)', 'add_subdirectory(b/cmake)'];
  const { stderr } = await run('cmake', writeProject(folder, commands));
  expect(stderr).toContain('two modules are called `k`');
});

it.each([';', '"', '${', '$<'])(
  'refuses a path with %s, which CMake takes for code',
  async (part) => {
    await expect(bindBoth(join(root, 'code'), `a${part}b`)).rejects.toThrow(
      'CMake cannot use the path',
    );
  },
);

it('serves a project in C alone, from the bindings and from `ea_add_kernel`', async () => {
  const folder = join(root, 'c');
  await bindProject(join(folder, 'bound'), language);
  const main = `#include <stdio.h>
#include "k.h"
#include "math_.h"
int main(void) {
    int32_t first, second;
    if (ea_k_answer(&first, NULL) || ea_math_answer(&second, NULL)) return 1;
    printf("%d %d", first, second);
}`;
  const commands = [
    'cmake_minimum_required(VERSION 3.20)',
    'project(user LANGUAGES C)',
    'add_subdirectory(bound/cmake)',
    `set(EA_COMMAND "${EA}")`,
    'ea_add_kernel(math SOURCE math.ea LINK static)',
    'add_executable(app main.c)',
    'target_link_libraries(app PRIVATE ea::k ea::math)',
  ];
  fill(folder, { 'CMakeLists.txt': commands.join('\n'), 'main.c': main, 'math.ea': answering(2) });
  const build = join(folder, 'build');
  await cmake('-S', folder, '-B', build);
  await cmake('--build', build);
  expect(await output(join(build, 'app'))).toBe('1 2');
  await cmake('--install', build, '--prefix', join(folder, 'prefix'));
  const headers = readdirSync(join(folder, 'prefix/include')).sort();
  expect(headers).toEqual(['k.h', 'k.hpp', 'math.hpp', 'math_.h']);
});

it("gives both the system's header and the module's, where they have one name", async () => {
  const folder = join(root, 'hidden');
  const metadata = await buildSource(join(folder, 'lib'), 'glob', answering(7));
  await bindFiles([metadata], language, join(folder, 'cmake'));
  // An older header of `k` is installed, and must stay hidden.
  await bindProject(join(folder, 'k'), language);
  const older = await buildSource(join(folder, 'old'), 'k', 'export func answer(x: i32) {}');
  await bindFiles([older], language, join(folder, 'old/include'));
  const main = `#include <k.h>
#include <stdio.h>
int main(void) {
    glob_t found;
    int32_t answer;
    if (glob("/", 0, NULL, &found) || ea_glob_answer(&answer, NULL)) return 1;
    printf("%s %d", found.gl_pathv[0], answer);
}`;
  const commands = [
    'cmake_minimum_required(VERSION 3.20)',
    'project(user LANGUAGES C)',
    'set(CMAKE_NO_SYSTEM_FROM_IMPORTED ON)',
    'add_compile_options(-Wall -pedantic -Werror)',
    'set(CMAKE_PREFIX_PATH "${CMAKE_SOURCE_DIR}/old")',
    'include_directories(SYSTEM old/include)',
    'add_subdirectory(cmake)',
    'add_subdirectory(k/cmake)',
    'link_libraries(ea::glob ea::k)',
    'add_executable(angled angled.c)',
    'add_executable(quoted quoted.c)',
  ];
  fill(folder, {
    'CMakeLists.txt': commands.join('\n'),
    'angled.c': `#include <glob.h>\n${main}\n`,
    'quoted.c': `#include "glob.h"\n${main}\n`,
  });
  await cmake('-S', folder, '-B', join(folder, 'build'));
  await cmake('--build', join(folder, 'build'));
  for (const name of ['angled', 'quoted'])
    expect(await output(join(folder, 'build', name))).toBe('/ 7');
});
