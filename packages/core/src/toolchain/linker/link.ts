import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CPU_ERROR_SYMBOL, linkedSymbol } from '../../model/linking';
import { OWN_SYMBOL_PREFIX } from '../../model/names';
import { together } from '../system/run';
import { binutil } from './binutils';
import { runCc, type CJob } from './cc';

export interface LinkJob extends CJob {
  /** Objects, C files and the flags for those. */
  readonly inputs: readonly string[];
}

const WHOLE = 'whole.o';

/** Returns the bytes of the module's shared library. */
export async function link(job: LinkJob): Promise<Buffer> {
  // Without -Bsymbolic, a call to the module's own export `error` would reach glibc's.
  const flags = ['-soname', job.module.library, '-Bsymbolic', '--no-undefined'];
  await runCc(job, ['-shared', '-o', 'linked.so', ...job.inputs, '-lm', ...forLinker(flags)]);
  return readFileSync(join(job.folder, 'linked.so'));
}

/** The same, and an archive of the same code, which shows only `symbols` and the CPU check. */
export async function linkWithArchive(
  job: LinkJob,
  symbols: readonly string[],
): Promise<{ library: Buffer; archive: Buffer }> {
  const [library, archive] = await together(link(job), archiveOf(job, symbols));
  return { library, archive };
}

async function archiveOf(job: LinkJob, symbols: readonly string[]): Promise<Buffer> {
  const { folder, platform, module } = job;
  await runCc(job, ['-r', '-nostdlib', '-o', WHOLE, ...job.inputs, ...forLinker([])]);
  const shown = [...symbols, CPU_ERROR_SYMBOL, `${OWN_SYMBOL_PREFIX}cpu`];
  const write = (file: string, line: (symbol: string) => string): void =>
    writeFileSync(join(folder, file), shown.map((each) => `${line(each)}\n`).join(''));
  write('renamed.txt', (each) => `${each} ${linkedSymbol(module, each)}`);
  write('kept.txt', (each) => linkedSymbol(module, each));
  const flags = ['--redefine-syms=renamed.txt', '--keep-global-symbols=kept.txt'];
  await binutil(platform, folder, 'rename symbols', 'objcopy', ...flags, WHOLE, 'kernels.o');
  // Left to guess the format, `ar` loads each linker plugin, which takes ten times as long.
  const archiving = ['--target=elf64-little', 'rcsD', 'linked.a', 'kernels.o'];
  await binutil(platform, folder, 'make the archive', 'ar', ...archiving);
  return readFileSync(join(folder, 'linked.a'));
}

function forLinker(flags: readonly string[]): string[] {
  return [...flags, '-z', 'noexecstack'].flatMap((flag) => ['-Xlinker', flag]);
}
