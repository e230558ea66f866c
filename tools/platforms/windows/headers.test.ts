// The headers beside <windows.h>, and as Microsoft's compilers read them.
import { readMetadata } from '@ea/core';
import { run } from '@ea/core/toolchain';
import { language as c } from '@ea/plugin-c';
import { language as cpp } from '@ea/plugin-cpp';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { findZig } from '../../../packages/core/src/toolchain/linker/zig';
import { compile as compileC } from '../../conformance/c/c';
import { compile as compileCpp } from '../../conformance/cpp/cpp';
import { fill, scratchFolder } from '../../testing/files';
import { succeeds } from '../../testing/results';
import { archivesBeside, buildBits, printedOn } from '../suite';
import { MINGW_CC, MINGW_CXX, startWine } from './wine';

const root = scratchFolder();
const wine = startWine(root);

const NAMES =
  'near far small interface hyper pascal cdecl environ min max IN OUT ERROR DELETE'.split(' ');

it.each([
  { language: c, compile: compileC, compiler: MINGW_CC, source: 'main.c' },
  { language: cpp, compile: compileCpp, compiler: MINGW_CXX, source: 'main.cpp' },
])('goes before or after <windows.h>, and brings none of its macros: $source', async (row) => {
  const args = NAMES.map((name) => ({ name, type: 'i32' }));
  const text = JSON.stringify({ library: 'k.dll', exports: NAMES.map((name) => ({ name, args })) });
  const { module } = readMetadata({ name: 'k.ea.json', text });
  const [header] = row.language.generate(module, { libraryDirectory: '.' });
  const [own, system] = [`#include "${header.path}"\n`, '#include <windows.h>\n'];
  const unpolluted = '#if defined(near) || defined(ERROR) || defined(WINAPI)\n#error\n#endif\n';
  for (const content of [
    own + unpolluted + system,
    system + own,
    `#define NO_STRICT\n${system}${own}`,
  ]) {
    fill(root, { [header.path]: header.text, [row.source]: content });
    await row.compile(['-fsyntax-only', join(root, row.source)], row.compiler);
  }
});

/** Microsoft's own are not at hand. These declare what the header and `bits.c` use. */
const HEADERS = {
  'assert.h': '#define static_assert _Static_assert\n',
  'stdio.h': `#include <stdarg.h>
#include <stddef.h>
int puts(const char*);
int printf(const char*, ...) __asm__("__mingw_printf");
int snprintf(char*, size_t, const char*, ...) __asm__("__mingw_snprintf");
int vsnprintf(char*, size_t, const char*, va_list) __asm__("__mingw_vsnprintf");\n`,
  'stdlib.h': '#include <stddef.h>\nvoid *malloc(size_t), *calloc(size_t, size_t), free(void*);\n',
  'string.h': `#include <stddef.h>
void *memcpy(void*, const void*, size_t), *memset(void*, int, size_t);
size_t strlen(const char*), strcspn(const char*, const char*);
char *strchr(const char*, int), *strstr(const char*, const char*);
int strcmp(const char*, const char*);\n`,
};

it.each(['dynamic', 'static'])(
  'runs when clang compiles it as MSVC would, linked: %s',
  async (link) => {
    const folder = join(root, link);
    const expected = await printedOn(wine)(await buildBits(folder, wine, link));
    const zig = await findZig();
    const includes = [
      fill(join(root, 'include'), HEADERS),
      join(zig, '../lib/include'),
      join(folder, 'c'),
    ];
    const [object, program] = [join(folder, 'msvc.obj'), join(folder, 'msvc')];
    const flags = [
      '-target',
      'x86_64-pc-windows-msvc',
      '-ffreestanding',
      '-std=c11',
      '-O2',
      '-Wall',
      '-Wextra',
      '-Werror',
    ];
    const source = join(import.meta.dirname, '../bits.c');
    await succeeds(
      run(zig, [
        'clang',
        ...flags,
        '-nostdinc',
        ...includes.flatMap((each) => ['-I', each]),
        '-c',
        source,
        '-o',
        object,
      ]),
    );
    fill(folder, {
      'runtime.c':
        'int _fltused;\n__asm__(".text; .globl __chkstk; __chkstk: jmp ___chkstk_ms");\n',
    });
    const others = [join(folder, 'runtime.c'), ...archivesBeside(join(folder, 'c'))];
    await succeeds(run(MINGW_CC, [object, ...others, '-o', program]));
    expect(expected).toContain('deep: 300000');
    expect(await printedOn(wine)(program)).toBe(expected);
  },
);
