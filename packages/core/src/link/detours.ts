// LLVM calls libc by plain names, which no IR shows. Where such a call must end somewhere else, the
// object starts with a line of assembly that gives the name another meaning, for that object alone.
import { failure } from '../model/diagnostic';
import { linkedSymbol } from '../model/linking';
import { OWN_SYMBOL_PREFIX } from '../model/names';
import type { Platform } from '../model/platform';
import type { LinkJob, Product } from './job';
import { BARE, shadowedIn, versionOf } from './libc';

/** Functions that an x86-64 without some feature needs, and that we bring ourselves. */
interface Routines {
  /** In core's support folder. */
  readonly file: string;
  readonly names: readonly string[];
  readonly feature: string;
  readonly isUsed: (ir: string, platform: Platform) => boolean;
}

const ROUTINES: readonly Routines[] = [
  {
    file: 'half.c',
    names: ['__extendhfsf2', '__truncsfhf2'],
    feature: 'f16c',
    isUsed: (ir) => /\bhalf\b/.test(ir),
  },
  {
    // mingw's rounds wrongly, and only glibc's is known to be right.
    file: 'fma.c',
    names: ['fma', 'fmaf'],
    feature: 'fma',
    isUsed: (ir, { libc }) => libc !== 'glibc' && ir.includes('@llvm.fma.'),
  },
];

export function routinesOf({ platform, builds, units }: LinkJob): Routines[] {
  if (platform.architecture !== 'x86_64' || platform.format === 'wasm') return [];
  return ROUTINES.filter(
    ({ feature, isUsed }) =>
      builds.some(({ features }) => features.every(({ name }) => name !== feature)) &&
      units.some(({ ir }) => isUsed(ir, platform)),
  );
}

/** The symbol of something of ours that the module's objects share. */
export function ownSymbol({ module }: LinkJob, name: string): string {
  return linkedSymbol(module, OWN_SYMBOL_PREFIX + name);
}

/** The lines for an object of kernels that was made from this IR. */
export function detoursOfKernels(job: LinkJob, product: Product, ir: string): string[] {
  const { platform } = job;
  const own = routinesOf(job).flatMap(({ names }) => names);
  const bare = platform.libc === 'glibc' && ir.includes('@llvm.exp.') ? BARE : [];
  return [
    ...own.map((name) => printJump(platform, name, ownSymbol(job, name))),
    ...(product === 'library' ? detoursToLibc(job, bare, own) : []),
  ];
}

/**
 * The lines that keep an export such as `fmod` from taking the library's own calls of libc's. A DLL
 * keeps the names of its exports apart, and musl looks in itself first.
 */
export function detoursToLibc(
  job: LinkJob,
  renamed: Iterable<readonly [string, string]> = [],
  except: readonly string[] = [],
): string[] {
  const { platform } = job;
  if (platform.libc === 'glibc') {
    const all = new Map([...shadowedIn(job).map((name) => [name, name] as const), ...renamed]);
    return Array.from(
      all,
      ([name, real]) => `.symver ${name}, ${real}@${versionOf(platform, real)}`,
    );
  }
  return lookedUpIn(job)
    .filter((name) => !except.includes(name))
    .map((name) => printJumpThrough(platform, name, ownSymbol(job, `next_${name}`)));
}

/** What a library for macOS must look up as it loads, since its linker would take the export. */
export function lookedUpIn(job: LinkJob): string[] {
  const names = job.platform.libc === 'libSystem' ? shadowedIn(job) : [];
  if (!names.includes('dlsym')) return names;
  throw failure('a library for macOS cannot have an export called `dlsym`', {
    file: job.file,
    hint: 'give it another name',
  });
}

/** A function that is another. */
export function printJump(platform: Platform, name: string, target: string): string {
  const jump = platform.architecture === 'x86_64' ? 'jmp' : 'b';
  return `.p2align 2\n${inAssembly(platform, name)}: ${jump} ${inAssembly(platform, target)}`;
}

function printJumpThrough(platform: Platform, name: string, pointer: string): string {
  const place = inAssembly(platform, pointer);
  const code =
    platform.architecture === 'x86_64'
      ? `jmp *${place}(%rip)`
      : `adrp x16, ${place}@PAGE\nldr x16, [x16, ${place}@PAGEOFF]\nbr x16`;
  return `.p2align 2\n${inAssembly(platform, name)}: ${code}`;
}

export function inAssembly({ format }: Platform, name: string): string {
  return format === 'macho' ? `_${name}` : name;
}
