// C++ and CMake, with mingw.
import { language as cpp } from '@ea/plugin-cpp';
import { readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { app, cmake, writeProject } from '../../conformance/cmake/cmake';
import { cppDriver } from '../../conformance/cpp/caller';
import { compile, printing } from '../../conformance/cpp/cpp';
import { bindInto, buildFixtures, buildSource } from '../../conformance/fixtures';
import { answering, bindProject } from '../../conformance/loading';
import { fill, scratchFolder } from '../../testing/files';
import { ROOT } from '../../testing/repository';
import { LINUX } from '../host';
import { archivesBeside, conformAsLinux, printedOn } from '../suite';
import { MINGW_CXX, startWine } from './wine';

const root = scratchFolder();
const wine = startWine(root);
const { platform } = wine;
const printed = printedOn(wine);

// C loads its libraries, so this links all the archives into one program.
describe('the table', () => {
  beforeAll(async () => {
    const metadata = await buildFixtures(join(root, 'lib'), { platform, static: true });
    await bindInto(root, metadata, cpp, { link: 'static' });
  });
  conformAsLinux(
    cppDriver(MINGW_CXX, (bindings) => [...archivesBeside(bindings), '-static'], printed),
    () => join(root, 'cpp'),
    cppDriver('g++', () => [], printedOn(LINUX)),
    (folder, metadata) => bindInto(folder, metadata, cpp),
  );
});

it('loads from a given path, and refuses a second copy', async () => {
  const { lib, bindings } = await bindProject(
    join(root, 'given'),
    cpp,
    undefined,
    undefined,
    platform,
  );
  await buildSource(join(lib, 'é日本'), 'k', answering(2), { platform });
  fill(lib, {
    'main.cpp': `#include "k.hpp"
#include <windows.h>
#include <cstdio>
int main() {
    for (const char* path : {"none.dll", "é日本", "é日本\\\\k.dll", "k.dll"}) {
        try {
            ea::k::load(path);
            std::printf("%d\\n", ea::k::answer());
        } catch (const std::runtime_error& error) { std::puts(error.what()); }
    }
}`,
  });
  const program = join(lib, 'main');
  await compile(['-I', bindings, `${program}.cpp`, '-static', '-o', program], MINGW_CXX);
  expect((await wine.run(program, [], {}, lib)).stdout).toMatch(
    /^cannot load .*none.dll: .*\(error 126\)\n2\n2\ncannot load .*k.dll: another k.dll is in use/,
  );
});

describe('CMake', () => {
  const MINGW = [
    '-DCMAKE_SYSTEM_NAME=Windows',
    `-DCMAKE_CXX_COMPILER=${MINGW_CXX}`,
    '-DCMAKE_EXE_LINKER_FLAGS=-static',
  ];
  const main = { 'main.cpp': printing('k.hpp', 'ea::k::answer()') };

  async function build(folder: string, commands: string[], files: object, ...flags: string[]) {
    await cmake(
      ...writeProject(folder, [...commands, ...app('ea::k')], { ...main, ...files }),
      ...MINGW,
      ...flags,
    );
    await cmake('--build', join(folder, 'build'));
    return join(folder, 'build/app');
  }

  it.each([
    ['dynamic', ['app.exe', 'k.dll']],
    ['static', ['app.exe']],
  ])('builds, installs and finds a kernel that is linked: %s', async (link, programs) => {
    const folder = join(root, `cmake-${link}`);
    const commands = [
      `include("${join(ROOT, 'packages/plugin-cmake/support/ea.cmake')}")`,
      `ea_add_kernel(k SOURCE k.ea LINK ${link})`,
    ];
    expect(await printed(await build(folder, commands, { 'k.ea': answering(7) }))).toBe('7');

    await cmake('--install', join(folder, 'build'), '--prefix', join(folder, 'prefix'));
    const moved = join(root, `moved-${link}`);
    renameSync(join(folder, 'prefix'), moved);
    rmSync(folder, { recursive: true });
    expect(readdirSync(join(moved, 'bin')).sort()).toEqual(programs);
    expect(await printed(join(moved, 'bin/app'))).toBe('7');

    const user = await build(
      folder,
      ['find_package(ea_k REQUIRED)'],
      {},
      `-DCMAKE_PREFIX_PATH=${moved}`,
    );
    expect(await printed(user)).toBe('7');
  });
});
