// What a library asks of the system. It is linked against stand-ins, so it is the same on every machine.
import type { Platform } from '../model/platform';
import type { LinkJob } from './job';

const MATHS = 'exp fma fmax fmin fmod nearbyint rint sqrt'
  .split(' ')
  .flatMap((name) => [name, `${name}f`]);
const MEMORY = ['memcpy', 'memmove', 'memset'];

/**
 * The oldest `exp` is a wrapper that sets `errno`, at two thirds more time. Every glibc since 2.15 has
 * the function inside it under these names, and despite them it is right for all arguments.
 */
export const BARE: ReadonlyMap<string, string> = new Map([
  ['exp', '__exp_finite'],
  ['expf', '__expf_finite'],
]);

/** All that LLVM's code and ours may call, by the library that has it. */
export function importsOf({ libc, architecture }: Platform): Record<string, readonly string[]> {
  const plain = [...MEMORY, 'printf'];
  switch (libc) {
    case 'glibc':
      return {
        'libm.so.6': [...MATHS, ...BARE.values()],
        'libc.so.6': [...plain, '__environ', '__getauxval'],
      };
    case 'musl':
      // This is Alpine's name for it. Every build of musl takes `libc.<anything>` for itself.
      return { [`libc.musl-${architecture}.so.1`]: [...MATHS, ...plain, '__environ', 'getauxval'] };
    case 'ucrt':
      return {
        'ucrtbase.dll': [...MATHS, ...MEMORY, '__acrt_iob_func', '__stdio_common_vfprintf'],
        'kernel32.dll': [
          ...['GetEnvironmentVariableA', 'GetStdHandle', 'WriteFile', 'ExitProcess'],
          ...['VirtualAlloc', 'VirtualFree'],
        ],
      };
    case 'libSystem':
      return {
        'libSystem.B.dylib': [
          ...[...MATHS, ...plain, 'bzero', 'dlsym', '_NSGetEnviron', 'sysctlbyname'],
          ...['write', '_exit', 'mmap', 'munmap', '__cxa_atexit'],
        ],
      };
    case 'none':
      return { env: ['printf', '__ea_attempt'] };
  }
}

/** The exports that have the name of an import. */
export function shadowedIn({ module, platform }: LinkJob): string[] {
  const imports = new Set(Object.values(importsOf(platform)).flat());
  return module.exports.flatMap(({ name }) => (imports.has(name) ? name : []));
}

/** The oldest version that glibc has of a function. */
export function versionOf({ architecture }: Platform, name: string): string {
  if (architecture === 'aarch64') return 'GLIBC_2.17';
  return name.endsWith('_finite') ? 'GLIBC_2.15' : 'GLIBC_2.2.5';
}

/** The C of each stand-in for ELF, and the linker's script that gives its functions their versions. */
export function printStandIns(
  platform: Platform,
): { library: string; text: string; script: string }[] {
  return Object.entries(importsOf(platform)).map(([library, names]) => {
    const versions = Array.from(
      new Set(names.map((name) => versionOf(platform, name))),
      (version) => {
        const own = names.filter((name) => versionOf(platform, name) === version);
        return `${version} { ${own.join('; ')}; };\n`;
      },
    );
    const text = names.map((name) => `void ${name}(void) {}\n`).join('');
    const script = platform.libc === 'glibc' ? versions.join('') : '{ global: *; };\n';
    return { library, text, script };
  });
}
