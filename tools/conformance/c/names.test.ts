import { readMetadata } from '@ea/core';
import { generate } from '@ea/plugin-c';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { fill, scratchFolder } from '../../testing/files';
import { ROOT } from '../../testing/repository';
import { COMPILERS as CXX_COMPILERS } from '../cpp/cpp';
import { compile, COMPILERS, tryCompile } from './c';

const root = scratchFolder();
const HEADERS =
  `assert complex ctype errno fenv float inttypes iso646 limits locale math setjmp signal
  stdalign stdarg stdatomic stdbool stddef stdint stdio stdlib stdnoreturn string tgmath threads time
  wchar wctype dlfcn sys/stat`.split(/\s+/);
const INCLUDES = HEADERS.map((header) => `#include <${header}.h>\n`).join('');

/** Writes the header of a module that has no library, and returns its `#include`. */
function bind(name: string, exports: object[], structs: object[] = [], link = 'dynamic') {
  const text = JSON.stringify({ library: 'libk.so', exports, structs });
  const { module } = readMetadata({ name: `${name}.ea.json`, text });
  const [header] = generate(module, { libraryDirectory: '"é\\??/$FILE', link });
  fill(root, { [header.path]: header.text });
  return `#include "${header.path}"\n`;
}

function check(content: string, compiler: string, ...flags: string[]) {
  fill(root, { 'check.c': content });
  return compile(['-fsyntax-only', '-I', root, join(root, 'check.c'), ...flags], compiler);
}

it.each(COMPILERS)('takes every macro of the standard headers as a name, with %s', async (cc) => {
  fill(root, { 'macros.c': INCLUDES });
  const flags = ['-std=gnu11', '-D_GNU_SOURCE'];
  const { stdout } = await tryCompile([...flags, '-dM', '-E', join(root, 'macros.c')], cc);
  const macros = stdout.match(/(?<=^#define )\w+/gm) ?? [];
  expect(macros).toEqual(expect.arrayContaining(['errno', 'I', 'log', 'complex', 'EOF']));
  // A raw function compiles quickly. Those in lower case, such as `log`, are called as well.
  const exports = macros.map((name) => ({
    name,
    args: [{ name, type: /^[a-z]/.test(name) ? 'u8' : '**u8' }],
  }));
  await check(INCLUDES + bind('macros', exports), cc, ...flags);
});

it.each([...COMPILERS, ...CXX_COMPILERS])(
  'takes its own names for anything, with %s',
  async (cc) => {
    const own =
      `ffi Ffi load error value returned record arrays x_len flags_used a2_copy table symbols
    guarded_f size_t int64_t uintptr_t ea_error ea_half ea_k_ffi ea_k_Ffi eac_k_refuse EA_OK EA_ERROR_SIZE
    free memset class errno N`.split(/\s+/);
    const everything = (name: string, extra: string) => ({
      name,
      args: [
        ...own.map((each) => ({ name: each, type: 'i32' })),
        ...['f32', 'bool', '*f16', extra].map((type, index) => ({ name: `a${index}`, type })),
        { name: 'x', type: '*u8' },
        { name: 'flags', type: '*mut bool', output: true, cap: 'value + error', count: 'N' },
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
        'k',
        [...own.map((name) => everything(name, `*${name}`)), counted],
        [...structs, holder],
      ),
      bind('k_k', [everything('f', '*u8')], [], 'static'),
      bind('empty', []),
      bind('linked', [], [], 'static'),
    ];
    const use = 'static_assert(N == 3 && sizeof(ea_k_Ffi_) && sizeof(ea_k_Ffi__), "");\n';
    await check(`#define N 3\n${includes.join('')}${use}`, cc);
  },
);

it("hides none of the system's headers", async () => {
  const includes = ['math', 'string', 'features'].map((name) =>
    bind(name, [{ name: 'f', args: [] }]),
  );
  expect(includes[0]).toBe('#include "math_.h"\n');
  const use = 'int main(void) { return ea_math_f(NULL) + (int)sqrt((double)strlen("")); }\n';
  await check(includes.join('') + INCLUDES + use, 'gcc');
});

it.each(COMPILERS)('has support files that compile by themselves, with %s', async (cc) => {
  await check(`#include "${join(ROOT, 'packages/plugin-c/support/state.h')}"\n`, cc);
});
