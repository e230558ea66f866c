import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Module } from '../../model/module';
import { FINGERPRINT_SYMBOL } from '../../model/names';
import { cString } from '../../print/c';
import { CPU_SECTION } from './binaries';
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
  cpus: readonly string[],
): Promise<Buffer> {
  const definition = `const char ${FINGERPRINT_SYMBOL}[] = "${fingerprint ?? ''}";\n`;
  const record = `static const char cpus[] __attribute__((used, section("${CPU_SECTION}"))) = ${cString(cpus.join(','))};\n`;
  writeFileSync(join(folder, 'fingerprint.c'), definition + record);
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
