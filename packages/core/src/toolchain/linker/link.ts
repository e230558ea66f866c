import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Module } from '../../model/module';
import { FINGERPRINT_SYMBOL } from '../../model/names';
import { cString } from '../../print/c';
import { COMPILER_SECTION, CPU_SECTION } from './binaries';
import { LINKER, LINKER_HINT } from '../system/host';
import { runChecked } from '../system/run';

/**
 * Links objects and C files into the module's library and returns its bytes. Every path that the linker sees
 * is relative to `folder`, so the result does not depend on where it was built.
 */
export async function link(
  folder: string,
  inputs: readonly string[],
  { library, fingerprint }: Module,
  { cpus, compiler }: { readonly cpus: readonly string[]; readonly compiler: string },
): Promise<Buffer> {
  const definition = `const char ${FINGERPRINT_SYMBOL}[] = "${fingerprint ?? ''}";\n`;
  const record = (name: string, section: string, text: string): string =>
    `static const char ${name}[] __attribute__((used, section("${section}"))) = ${cString(text)};\n`;
  const records =
    record('cpus', CPU_SECTION, cpus.join(',')) + record('compiler', COMPILER_SECTION, compiler);
  writeFileSync(join(folder, 'fingerprint.c'), definition + records);
  // Without -Bsymbolic, a call to the module's own export `error` would reach glibc's.
  const flags = ['-soname', library, '-Bsymbolic', '-z', 'noexecstack', '--no-undefined'];
  await runChecked(
    `link ${library}`,
    LINKER,
    [
      ...['-shared', '-fPIC', '-o', 'linked.so', ...inputs, 'fingerprint.c', '-lm'],
      ...flags.flatMap((flag) => ['-Xlinker', flag]),
    ],
    { cwd: folder, timeLimit: 300, hint: LINKER_HINT },
  );
  return readFileSync(join(folder, 'linked.so'));
}
