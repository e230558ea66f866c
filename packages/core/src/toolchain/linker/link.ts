import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CPU_ERROR_SYMBOL, linkedSymbol } from '../../model/linking';
import type { Module } from '../../model/module';
import { FINGERPRINT_SYMBOL, OWN_SYMBOL_PREFIX } from '../../model/names';
import { cString } from '../../print/c';
import type { Platform } from '../system/platform';
import { runChecked } from '../system/run';
import { COMPILER_SECTION, CPU_SECTION } from './binaries';
import { binutil } from './binutils';

export interface LinkJob {
  /** Every path that a tool sees is relative to this, so the result does not depend on where it is. */
  readonly folder: string;
  readonly platform: Platform;
  readonly module: Module;
  /** Objects, C files and the flags for those. */
  readonly inputs: readonly string[];
  /** What the library records of how it was made. */
  readonly cpus: readonly string[];
  readonly compiler: string;
}

const WHOLE = 'whole.o';

/** Returns the bytes of the module's shared library. */
export function link(job: LinkJob): Promise<Buffer> {
  return linkShared(job, [...job.inputs, writeRecords(job)]);
}

/** The same, and an archive of the same code, which shows only `symbols` and the CPU check. */
export async function linkWithArchive(
  job: LinkJob,
  symbols: readonly string[],
): Promise<{ library: Buffer; archive: Buffer }> {
  const { folder, platform, module } = job;
  await cc(job, ['-r', '-nostdlib', '-o', WHOLE, ...job.inputs, writeRecords(job)]);
  const library = await linkShared(job, [WHOLE]);

  const shown = [...symbols, CPU_ERROR_SYMBOL, `${OWN_SYMBOL_PREFIX}cpu`];
  const write = (file: string, line: (symbol: string) => string): void =>
    writeFileSync(join(folder, file), shown.map((each) => `${line(each)}\n`).join(''));
  write('renamed.txt', (each) => `${each} ${linkedSymbol(module, each)}`);
  write('kept.txt', (each) => linkedSymbol(module, each));
  const flags = ['--redefine-syms=renamed.txt', '--keep-global-symbols=kept.txt'];
  await binutil(platform, folder, 'rename symbols', 'objcopy', ...flags, WHOLE, 'kernels.o');
  await binutil(platform, folder, 'make the archive', 'ar', 'rcsD', 'linked.a', 'kernels.o');
  return { library, archive: readFileSync(join(folder, 'linked.a')) };
}

function writeRecords({ folder, module, cpus, compiler }: LinkJob): string {
  const definition = `const char ${FINGERPRINT_SYMBOL}[] = "${module.fingerprint ?? ''}";\n`;
  const record = (name: string, section: string, text: string): string =>
    `static const char ${name}[] __attribute__((used, section("${section}"))) = ${cString(text)};\n`;
  const records =
    record('cpus', CPU_SECTION, cpus.join(',')) + record('compiler', COMPILER_SECTION, compiler);
  writeFileSync(join(folder, 'fingerprint.c'), definition + records);
  return 'fingerprint.c';
}

async function linkShared(job: LinkJob, inputs: readonly string[]): Promise<Buffer> {
  // Without -Bsymbolic, a call to the module's own export `error` would reach glibc's.
  const flags = ['-soname', job.module.library, '-Bsymbolic', '--no-undefined'];
  await cc(job, ['-shared', '-o', 'linked.so', ...inputs, '-lm', ...forLinker(flags)]);
  return readFileSync(join(job.folder, 'linked.so'));
}

async function cc({ folder, platform, module }: LinkJob, args: readonly string[]): Promise<void> {
  const all = ['-fPIC', ...args, ...forLinker(['-z', 'noexecstack'])];
  const options = { cwd: folder, timeLimit: 300, hint: platform.hint };
  await runChecked(`link ${module.library}`, platform.cc, all, {
    ...options,
    failureHint: platform.crossTriple && platform.hint,
  });
}

function forLinker(flags: readonly string[]): string[] {
  return flags.flatMap((flag) => ['-Xlinker', flag]);
}
