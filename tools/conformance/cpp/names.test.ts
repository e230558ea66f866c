import { readMetadata } from '@ea/core';
import { generate, language } from '@ea/plugin-cpp';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { fill, scratchFolder } from '../../testing/files';
import { ROOT } from '../../testing/repository';
import { bindProject } from '../loading';
import { compile, COMPILERS, output, printing, tryCompile } from './cpp';

const root = scratchFolder();
const HEADERS = `algorithm cassert cerrno cfloat cinttypes climits clocale cmath csetjmp csignal
  cstdarg cstdio cstdlib cstring ctime dlfcn.h memory string sys/stat.h thread`.split(/\s+/);
const INCLUDES = HEADERS.map((header) => `#include <${header}>\n`).join('');

/** Writes the header of a module that has no library, and returns its `#include`. */
function bind(name: string, exports: object[], structs: object[] = []) {
  const text = JSON.stringify({ library: 'libk.so', exports, structs });
  const { module } = readMetadata({ name: `${name}.ea.json`, text });
  const [header] = generate(module, { libraryDirectory: '"é\\??/' });
  fill(root, { [header.path]: header.text });
  return `#include "${name}.hpp"\n`;
}

function check(content: string, compiler: string, ...flags: string[]) {
  fill(root, { 'check.cpp': content });
  return compile(['-fsyntax-only', join(root, 'check.cpp'), ...flags], compiler);
}

it.each(COMPILERS)('takes every macro of the standard headers as a name, with %s', async (cxx) => {
  fill(root, { 'macros.cpp': INCLUDES });
  const { stdout } = await tryCompile(['-std=gnu++20', '-dM', '-E', join(root, 'macros.cpp')], cxx);
  const macros = stdout.match(/(?<=^#define )\w+/gm) ?? [];
  expect(macros).toEqual(expect.arrayContaining(['errno', 'assert', 'linux', 'EOF']));
  // As a raw function each is a member, a parameter and an argument, and compiles quickly.
  const exports = macros.map((name) => ({ name, args: [{ name, type: '**u8' }] }));
  await check(INCLUDES + bind('macros', exports), cxx, '-std=gnu++20');
});

it.each(COMPILERS)('takes its own names for anything, with %s', async (cxx) => {
  const own = `std ea detail ffi Ffi Integer Real Boolean Half BoolVector Library Wanted refuse
    library found functions returned x_value size_t int32_t errno N`.split(/\s+/);
  const everything = (name: string, extra: string) => ({
    name,
    args: [
      ...own.map((each) => ({ name: each, type: 'i32' })),
      ...['f32', 'bool', '*f16', extra].map((type, index) => ({ name: `a${index}`, type })),
      { name: 'x', type: 'u8', default: '1' },
      { name: 'flags', type: '*mut bool', output: true, cap: 'x + std', count: 'N' },
    ],
    return_type: 'bool',
  });
  const structs = own.map((name) => ({ name, fields: [{ name, type: 'i32' }] }));
  const holder = { name: 'Holder', fields: own.map((name) => ({ name, type: name })) };
  const counted = {
    name: 'counted',
    args: [
      { name: 'a', type: '*mut u8', output: true, cap: '2', count: 'b.errno.errno' },
      { name: 'b', type: '*mut Holder', output: true, cap: '1' },
    ],
  };
  const includes = [
    bind(
      'std',
      own.map((name) => everything(name, '*u8')),
    ),
    bind('ea', [everything('f', '*Holder'), counted], [...structs, holder]),
    bind(
      'detail',
      own.map((name) => everything(name, `*${name}`)),
      structs,
    ),
    bind('linux', []),
  ];
  const use = 'static_assert(N == 3 && sizeof(ea::ea::Holder) && sizeof(ea::std_::Ffi_));';
  await check(`#define N 3\n${includes.join('')}${use}\nnamespace ea::linux_ {}\n`, cxx);
});

it('takes a function of C as the name of a module, before another header', async () => {
  const names = 'memcpy strlen free stat getenv dlopen size_t int64_t'.split(' ');
  const f = {
    name: 'f',
    args: [
      { name: 'n', type: 'i64' },
      { name: 'y', type: '*mut u8', output: true, cap: 'n * n + 1' },
    ],
  };
  const earlier = names.map((name) => `namespace ea::${name} {}\n`).join('');
  await check(earlier + bind('later', [f]), 'g++', '-Wold-style-cast');
});

it('calls what is named as a standard macro by its name with an underscore', async () => {
  const source = ['errno', 'assert', 'linux', 'EOF']
    .map((name) => `export func ${name}(${name}: i32) -> i32 { return ${name} + 1 }\n`)
    .join('');
  const { bindings } = await bindProject(join(root, 'run'), language, source);
  const call = 'ea::k::errno_(ea::k::assert_(ea::k::linux_(ea::k::EOF_(EOF))))';
  fill(root, { 'run.cpp': printing('k.hpp', call) });
  await compile(['-std=gnu++20', '-I', bindings, join(root, 'run.cpp'), '-o', join(root, 'a')]);
  expect(await output(join(root, 'a'))).toBe('3');
});

it.each(COMPILERS)('has support files that compile by themselves, with %s', async (cxx) => {
  const folder = join(ROOT, 'packages/plugin-cpp/support');
  for (const file of readdirSync(folder)) await check(`#include "${join(folder, file)}"\n`, cxx);
});
