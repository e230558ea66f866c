// A library is linked against stand-ins for glibc, so it is the same on every machine.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { together } from '../system/run';
import { runZig, type LinkJob } from './job';
import { compileSupport, kept } from './support';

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
  const isLater = name.endsWith('_finite') && platform.architecture === 'x86_64';
  return isLater ? 'GLIBC_2.15' : platform.libcVersion;
}

/** The linker's arguments for the stand-ins, and for half.c if it is called. */
export async function findLibc(job: LinkJob): Promise<string[]> {
  const [half, ...libraries] = await together(
    compileSupport(job, 'halves', '#include "half.c"\n', '-O2'),
    ...Object.entries(IMPORTS).map(([library, names]) => standIn(job, library, names)),
  );
  return ['--start-lib', half, '--end-lib', ...libraries];
}

function standIn(job: LinkJob, library: string, names: readonly string[]): Promise<string> {
  const text = names.map((name) => `void ${name}(void) {}\n`).join('');
  const versions = Array.from(new Set(names.map((name) => versionOf(job, name))), (version) => {
    const own = names.filter((name) => versionOf(job, name) === version);
    return `${version} { ${own.join('; ')}; };\n`;
  });
  return kept(job, library, [text, versions], async () => {
    const script = `${library}.map`;
    writeFileSync(join(job.folder, script), versions.join(''));
    const flags = ['-shared', `--soname=${library}`, `--version-script=${script}`, '-o', library];
    await runZig(job, 'link', ['ld.lld', ...flags, await compileSupport(job, library, text)]);
  });
}
