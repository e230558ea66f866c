// A library is linked against stand-ins for glibc, so it is the same on every machine.
import type { LinkJob } from './job';

const MATHS = 'exp fma fmax fmin fmod nearbyint rint sqrt'.split(' ');

/**
 * The oldest `exp` is a wrapper that sets `errno`, at two thirds more time. Every glibc since 2.15 has
 * the function inside it under these names, and despite them it is right for all arguments.
 */
const BARE = new Map([
  ['exp', '__exp_finite'],
  ['expf', '__expf_finite'],
]);

/** All that LLVM's code and ours may ask of glibc. Anything else fails to link. */
const IMPORTS: Readonly<Record<string, readonly string[]>> = {
  'libm.so.6': [...MATHS.flatMap((name) => [name, `${name}f`]), ...BARE.values()],
  'libc.so.6': ['printf', 'memcpy', 'memmove', 'memset', '__environ', '__getauxval'],
};

/** The exports that have the name of an import. */
export function shadowedIn({ module }: LinkJob): string[] {
  const imports = new Set(Object.values(IMPORTS).flat());
  return module.exports.flatMap(({ name }) => (imports.has(name) ? name : []));
}

/** What a library's code from this IR calls in place of a plain name, such as `fmod@GLIBC_2.2.5`. */
export function versionsFor(job: LinkJob, ir = ''): Map<string, string> {
  const shadowed = shadowedIn(job).map((name) => [name, name] as const);
  const all = [...shadowed, ...(ir.includes('@llvm.exp.') ? BARE : [])];
  return new Map(all.map(([name, real]) => [name, `${real}@${versionOf(job, real)}`]));
}

function versionOf({ platform }: LinkJob, name: string): string {
  return name.endsWith('_finite') ? platform.libc.finite : platform.libc.oldest;
}

/** The C of each stand-in, and the linker's script that gives its functions their versions. */
export function printStandIns(job: LinkJob): { library: string; text: string; script: string }[] {
  return Object.entries(IMPORTS).map(([library, names]) => {
    const versions = Array.from(new Set(names.map((name) => versionOf(job, name))), (version) => {
      const own = names.filter((name) => versionOf(job, name) === version);
      return `${version} { ${own.join('; ')}; };\n`;
    });
    const text = names.map((name) => `void ${name}(void) {}\n`).join('');
    return { library, text, script: versions.join('') };
  });
}
