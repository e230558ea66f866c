// How the library of each format is linked. None takes anything from this machine.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { printDefinitions, printJumps, printLinkerScript } from '../../link/exports';
import { importsOf, printStandIns } from '../../link/libc';
import type { Platform } from '../../model/platform';
import { together } from '../system/run';
import { compileSupport, kept } from './support';
import { runClang, runZig, type Linking } from './tools';

/** Makes what a link needs beside the objects. Gives zig's arguments for them, and for the path to write. */
type Linker = (job: Linking) => Promise<(objects: readonly string[], output: string) => string[]>;

export const LINKERS: Readonly<Record<Platform['format'], Linker>> = {
  async elf(job) {
    const libraries = await together(
      ...printStandIns(job.platform).map(({ library, text, script }) =>
        kept(job, library, [text, script], async () => {
          const map = `--version-script=${written(job, `${library}.map`, script)}`;
          const flags = ['-shared', `--soname=${library}`, map, '-o', library];
          await runZig(job, 'link', ['ld.lld', ...flags, await compileSupport(job, library, text)]);
        }),
      ),
    );
    const script = written(job, 'exports.ld', printLinkerScript(job));
    return (objects, output) => [
      ...['ld.lld', '-shared', '--no-undefined', '--as-needed', '--eh-frame-hdr', '-znow'],
      ...['--threads=1', `--soname=${job.module.library}`, '-o', output],
      ...[...objects, script, ...libraries],
    ];
  },

  async coff(job) {
    const libraries = await together(
      ...Object.entries(importsOf(job.platform)).map(([library, names]) =>
        kept(job, `${library}.lib`, names, () => {
          const list = written(job, `${library}.def`, ['EXPORTS', ...names].join('\n'));
          const flags = ['-m', 'i386:x86-64', '-D', library, '-d', list, '-l', `${library}.lib`];
          return runZig(job, 'link', ['dlltool', ...flags]);
        }),
      ),
    );
    const definitions = written(job, 'exports.def', printDefinitions(job));
    return (objects, output) => [
      ...['lld-link', '-dll', '-nodefaultlib', '-lldignoreenv', '-noimplib', '-entry:__ea_entry'],
      // The records of how it was made are used by nothing, and with `Brepro` it holds no time.
      ...['-opt:noref', '-Brepro', '-threads:1', `-def:${definitions}`, `-out:${output}`],
      ...[...objects, ...libraries],
    ];
  },

  // zig has no lld for this format, but a linker of its own, which also signs.
  async macho(job) {
    const jumps = await runClang(job, 'exports.s', printJumps(job), ['-w']);
    return (objects, output) => [
      ...['build-lib', '-dynamic', '-target', job.platform.zigTarget, '-OReleaseFast', '-lc'],
      ...['-fno-compiler-rt', '-fno-ubsan-rt', '--cache-dir', 'zig', '--global-cache-dir', 'zig'],
      ...['-install_name', `@rpath/${job.module.library}`, '-headerpad_max_install_names'],
      ...['--name', 'kernels', `-femit-bin=${output}`, ...objects, jumps],
    ];
  },

  // A side module: it is told where its stack and its constants lie, so many can share one memory.
  async wasm(job) {
    const libc = await compileSupport(job, 'libc', '#include "wasm-libc.c"\n', '-O2');
    const imports = Object.values(importsOf(job.platform)).flat();
    const allowed = `--allow-undefined-file=${written(job, 'imports.txt', imports.join('\n'))}`;
    return (objects, output) => [
      ...['wasm-ld', '-shared', '--experimental-pic', '-Bsymbolic', '--threads=1', '-o', output],
      ...['--unresolved-symbols=report-all', allowed, `--max-memory=${2 ** 31}`, ...objects, libc],
    ];
  },
};

function written({ folder }: Linking, file: string, text: string): string {
  writeFileSync(join(folder, file), text);
  return file;
}
