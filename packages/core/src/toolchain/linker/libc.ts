// A library is linked against stand-ins for glibc, so it is the same on every machine.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cachedWhole } from '../system/cache';
import { digest } from '../system/digest';
import { isWholeElf } from './elf';
import { runZig, type LinkJob } from './job';
import { SUPPORT, supportFlags } from './support';
import { clangFor } from './zig';

const MATHS = 'exp fma fmax fmin fmod nearbyint rint sqrt'.split(' ');

/** All that LLVM's code and ours may ask of glibc. Anything else fails to link. */
const IMPORTS: Readonly<Record<string, readonly string[]>> = {
  'libm.so.6': MATHS.flatMap((name) => [name, `${name}f`]),
  'libc.so.6': ['printf', 'memcpy', 'memmove', 'memset', '__environ', '__getauxval'],
};

/** The exports that have the name of an import, and the version by which that is told from them. */
export function shadowedIn({ module, platform }: LinkJob): Map<string, string> {
  const imports = new Set(Object.values(IMPORTS).flat());
  const shadowed = module.exports.filter(({ name }) => imports.has(name));
  return new Map(shadowed.map(({ name }) => [name, platform.libcVersion]));
}

/** The linker's arguments for the stand-ins, and for half.c if it is called. They are made once. */
export async function findLibc(job: LinkJob): Promise<string[]> {
  const pathsIn = (folder: string): string[] =>
    ['half.o', ...Object.keys(IMPORTS)].map((name) => join(folder, name));
  const argsFor = (folder: string): string[] => ['--start-lib', ...pathsIn(folder), '--end-lib'];
  const half = readFileSync(join(SUPPORT, 'half.c'), 'utf8');
  const key = digest(JSON.stringify([job.platform, job.zig, IMPORTS, half])).slice(0, 16);
  try {
    const isWhole = (folder: string): boolean => pathsIn(folder).every(isWholeElf);
    const fill = (folder: string): Promise<void> => makeLibc({ ...job, folder });
    return argsFor(await cachedWhole(`libc-${job.platform.name}-${key}`, isWhole, fill));
  } catch {
    // A cache that cannot be written only costs time, and any other fault is met again here.
    await makeLibc(job);
    return argsFor(job.folder);
  }
}

async function makeLibc(job: LinkJob): Promise<void> {
  const { folder, platform } = job;
  writeFileSync(join(folder, 'libc.map'), `${platform.libcVersion} { global: *; };\n`);
  writeFileSync(join(folder, 'half.c'), readFileSync(join(SUPPORT, 'half.c')));
  await runZig(job, 'compile half.c', [
    ...clangFor(platform),
    ...supportFlags(platform),
    '-O2',
    '-fPIC',
    '-c',
    'half.c',
  ]);
  for (const [library, names] of Object.entries(IMPORTS)) {
    const lines = names.map((name) => `.globl ${name}\n${name}: ret\n`);
    writeFileSync(join(folder, 'libc.s'), lines.join(''));
    const flags = ['-shared', `--soname=${library}`, '--version-script=libc.map'];
    const purpose = `make a stand-in for ${library}`;
    await runZig(job, purpose, [...clangFor(platform), '-c', 'libc.s']);
    await runZig(job, purpose, ['ld.lld', ...flags, 'libc.o', '-o', library]);
  }
}
