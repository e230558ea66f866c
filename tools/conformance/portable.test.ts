// What a binding must be to serve every platform. `tools/platforms` runs it on them.
import { PLATFORMS, type Language } from '@ea/core';
import { bindFiles, buildKernel, readFolder, run } from '@ea/core/toolchain';
import { language as c } from '@ea/plugin-c';
import { language as cmakeLanguage } from '@ea/plugin-cmake';
import { language as cpp } from '@ea/plugin-cpp';
import { language as pythonLanguage } from '@ea/plugin-python';
import { language as rust } from '@ea/plugin-rust';
import { language as torch } from '@ea/plugin-torch';
import { readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { writeZig } from '../platforms/host';
import { fill, scratchFolder } from '../testing/files';
import { EA, ROOT } from '../testing/repository';
import '../testing/require-source';
import { succeeds } from '../testing/results';
import { compile as compileC } from './c/c';
import { cmake, writeProject } from './cmake/cmake';
import { compile, output } from './cpp/cpp';
import { bindInto, buildFixtures } from './fixtures';
import { answering, bindProject } from './loading';
import { python } from './python/python';

const root = scratchFolder();
const lib = (platform: string) => join(root, platform, 'lib');
const metadataOf = (platform: string) => join(lib(platform), 'objects.ea.json');

beforeAll(async () => {
  const source = join(import.meta.dirname, 'backend/objects.ea');
  for (const { name: platform, baseline: cpu } of PLATFORMS.filter(({ name }) => name !== 'wasm')) {
    await buildKernel(source, lib(platform), { platform, cpu, static: true });
  }
});

const LANGUAGES: Language[] = [pythonLanguage, rust, c, cpp, cmakeLanguage, torch];

it.each(LANGUAGES)("is the same text in $name, from any platform's metadata", async (language) => {
  for (const link of language.linksStatically ? ['dynamic', 'static'] : ['dynamic']) {
    const texts = new Map();
    for (const { name } of PLATFORMS.filter(({ name }) => name !== 'wasm')) {
      const folder = join(root, name, `${language.name}-${link}`);
      await bindFiles([metadataOf(name)], language, folder, { link, native: true });
      texts.set(
        name,
        readFolder(folder).map(({ path, content }) => [path, String(content)]),
      );
    }
    expect(texts.get('linux-x64').join()).toMatch(/libobjects\.(so|a)/);
    for (const [name, files] of texts) expect(files, name).toEqual(texts.get('linux-x64'));
  }
});

describe('CMake', () => {
  it.each([
    ['windows-x64', 'Windows', 'bin/objects.dll', 'lib/objects.lib'],
    ['macos-arm64', 'Darwin', 'lib/libobjects.dylib', 'lib/libobjects.a'],
    ['linux-x64-musl', 'Linux', 'lib/libobjects.so', 'lib/libobjects.a'],
  ])(
    'installs a tree for %s with no compiler, and finds it',
    async (platform, system, ...files) => {
      for (const [index, link] of ['dynamic', 'static'].entries()) {
        const [source, build, prefix, user] = ['source', 'build', 'prefix', 'user'].map((each) =>
          join(root, platform, each + link),
        );
        await bindFiles([metadataOf(platform)], cmakeLanguage, source, { link });
        await cmake('-S', source, '-B', build, `-DCMAKE_SYSTEM_NAME=${system}`);
        await cmake('--install', build, '--prefix', prefix);
        const binaries = readFolder(prefix).filter(({ path }) => !/\.(h|hpp|cmake)$/.test(path));
        expect(binaries.map(({ path }) => path)).toEqual([files[index]]);

        const asks = [
          'find_package(ea_objects REQUIRED)',
          'get_target_property(found ea::objects EA_LIBRARY)',
          'message(STATUS "<${found}>")',
        ];
        const settings = [`-DCMAKE_SYSTEM_NAME=${system}`, `-DCMAKE_PREFIX_PATH=${prefix}`];
        expect(await cmake(...writeProject(user, asks), ...settings)).toContain(
          `<${join(prefix, files[index])}>`,
        );
      }
    },
  );

  it.each([
    [
      'libk.dylib',
      'macos-arm64',
      '',
      ['-DCMAKE_SYSTEM_NAME=Darwin', '-DCMAKE_SYSTEM_PROCESSOR=arm64'],
    ],
    [
      'libk.dylib',
      'macos-x64',
      '',
      ['-DCMAKE_SYSTEM_NAME=Darwin', '-DCMAKE_OSX_ARCHITECTURES=x86_64'],
    ],
    ['libk.so', 'linux-x64-musl', '', ['-DCMAKE_C_COMPILER_TARGET=x86_64-alpine-linux-musl']],
    ['k.dll', 'windows-x64', 'PLATFORM windows-x64', []],
  ])('builds %s for %s', async (file, platform, words, settings) => {
    const folder = join(root, 'added', platform);
    const commands = [
      `include("${join(ROOT, 'packages/plugin-cmake/support/ea.cmake')}")`,
      `ea_add_kernel(k SOURCE k.ea ${words})`,
    ];
    await cmake(...writeProject(fill(folder, { 'k.ea': answering(1) }), commands), ...settings);
    await cmake('--build', join(folder, 'build'));
    await succeeds(run(EA, ['k.ea', '--lib', `--platform=${platform}`], { cwd: folder }));
    const built = readFileSync(join(folder, 'build/ea_kernels/k', file));
    expect(built.equals(readFileSync(join(folder, file)))).toBe(true);
  });
});

describe('the headers of the table', () => {
  const all = (language: string) => join(root, `all.${language}`);
  beforeAll(async () => {
    const metadata = await buildFixtures(join(root, 'lib'));
    for (const language of [c, cpp]) {
      const folder = await bindInto(root, metadata, language);
      const linked = await bindInto(lib('linux-x64'), [metadataOf('linux-x64')], language, {
        link: 'static',
      });
      const headers = [folder, linked].flatMap((each) =>
        readdirSync(each).map((file) => join(each, file)),
      );
      fill(root, {
        [`all.${language.name}`]: headers.map((each) => `#include "${each}"\n`).join(''),
      });
    }
  });

  it.each(['macos-arm64', 'linux-x64-musl'])('compile as C++ for %s', async (platform) => {
    const cxx = join(root, platform, 'clang++');
    await writeZig(cxx, platform, 'c++');
    await compile(['-Wold-style-cast', '-c', all('cpp'), '-o', join(root, 'all.o')], cxx);
  });

  it.each(['c', 'cpp'])(
    'hold nothing that only GCC and clang know, for MSVC: %s',
    async (language) => {
      const empty = Array.from(readFileSync(all(language), 'utf8').matchAll(/"(.*)"/g)).flatMap(
        ([, header]) => readFileSync(header, 'utf8').match(/(?<=^#include <).*(?=>)/gm) ?? [],
      );
      const includes = fill(
        join(root, 'empty'),
        Object.fromEntries(empty.map((each) => [each, ''])),
      );
      const asMsvc = [
        '-undef',
        '-D_WIN32',
        '-D_MSC_VER=1940',
        '-D_MSVC_LANG=202002L',
        '-nostdinc',
        '-I',
        includes,
      ];
      const code = await succeeds(run('gcc', ['-E', '-P', ...asMsvc, all(language)]));
      const names = new Set(code.match(/\b(__(?!ea_)\w+|_Float16|typeof)\b/g));
      expect([...names].sort()).toEqual(
        language === 'c' ? ['__alignof', '__declspec'] : ['__declspec'],
      );
    },
  );
});

it('has arithmetic that agrees with what GCC has built in', async () => {
  fill(root, {
    'overflow.c': `#include <stdint.h>
#include <stdio.h>
#undef __GNUC__
#include "${join(ROOT, 'packages/core/support/bindings/overflow.h')}"
#define SAME(op) (eac_##op(a, b, &x) == __builtin_##op##_overflow(a, b, &y) && x == y)
int main(void) {
    int agreed = 0;
    int64_t x, y;
    for (int i = 0; i < 384; ++i) for (int j = 0; j < 384; ++j) {
        const int64_t a = (int64_t)(((1ull << i / 6) + (unsigned)(i % 3) - 1) * (i % 6 < 3 ? 1 : -1ull));
        const int64_t b = (int64_t)(((1ull << j / 6) + (unsigned)(j % 3) - 1) * (j % 6 < 3 ? 1 : -1ull));
        agreed += SAME(add) && SAME(sub) && SAME(mul);
    }
    printf("%d", agreed);
}`,
  });
  await compileC(['-fsanitize=undefined', join(root, 'overflow.c'), '-o', join(root, 'overflow')]);
  expect(await output(join(root, 'overflow'))).toBe(String(384 * 384));
});

describe('Python', () => {
  it.each(['win32', 'darwin'])('passes mypy for %s', async (system) => {
    const folder = await bindInto(
      join(root, 'typed'),
      await buildFixtures(join(root, 'typed/lib')),
      pythonLanguage,
    );
    const args = ['-m', 'mypy', '--strict', `--platform=${system}`, 'spec.py', 'shapes.py'];
    await succeeds(python(args, folder));
  });

  // This is Linux's library under the other name, so it shows only the choices that the binding makes.
  it('takes the dylib and ctypes where it is told that this is macOS', async () => {
    const folders = await bindProject(join(root, 'told'), pythonLanguage);
    renameSync(join(folders.lib, 'libk.so'), join(folders.lib, 'libk.dylib'));
    const call = [
      '-c',
      'import ctypes, numpy, sys; sys.platform = "darwin"; import k; print(k.answer(), k.BACKEND)',
    ];
    expect(await succeeds(python(call, folders.bindings))).toBe('1 ctypes\n');
    expect((await python(call, folders.bindings, { EA_BACKEND: 'native' })).stderr).toContain(
      'On macOS there is none.',
    );
  });

  it('notes that macOS gets no native module', async () => {
    const args = ['bind', metadataOf('macos-x64'), '--python', '--native', '--strict'];
    const cwd = fill(join(root, 'noted'), { empty: '' });
    expect(await run(EA, args, { cwd })).toMatchObject({
      ok: true,
      stderr: expect.stringContaining('note: Python has no native module for macOS'),
    });
    expect(readdirSync(cwd).filter((file) => file.endsWith('.so'))).toEqual([]);
  });
});
