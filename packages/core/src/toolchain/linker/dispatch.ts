import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FINGERPRINT_SYMBOL, OWN_SYMBOL_PREFIX } from '../../model/names';
import { cString } from '../../print/c';
import { COMPILER_SECTION, CPU_SECTION } from './binaries';
import { binutil } from './binutils';
import type { Build } from './builds';
import { runCc, supportFlags, type CJob } from './cc';
import { featuresOf, type Feature } from './cpu-features';
import { copySupport } from './support';

/**
 * Compiles what a library says of itself: its fingerprint, how it was made, and what each build needs
 * of the CPU. Given several builds, that also sends each of the `symbols` to the best. Returns the object.
 */
export async function addDescription(
  job: CJob,
  builds: readonly Build[],
  symbols: readonly string[],
  compiler: string,
): Promise<string> {
  const { folder, platform, module } = job;
  const exports = builds.length > 1 ? symbols : [];
  const cpus = builds.flatMap(({ cpu, extensions }) => [
    cpu,
    ...(builds.length > 1 ? [] : extensions),
  ]);
  const record = (name: string, section: string, text: string): string =>
    `static const char __ea_${name}[] __attribute__((used, section("${section}"))) = ${cString(text)};`;
  const parts = [
    '#include "cpu.h"',
    `const char ${FINGERPRINT_SYMBOL}[] = "${module.fingerprint ?? ''}";`,
    record('cpu_names', CPU_SECTION, cpus.join(',')),
    record('compiler', COMPILER_SECTION, compiler),
  ];
  for (const [index, build] of builds.entries()) {
    parts.push(...describeBuild(index, await featuresOf(build, platform), exports));
  }
  // A CPU's name is the user's text, though the compiler has accepted it.
  const entries = builds.map(
    ({ cpu }, index) =>
      `{"${cpu.replace(/[^\w.-]/g, '_')}", __ea_needs_${index}, __ea_functions_${index}}`,
  );
  parts.push(
    `const struct ea_build __ea_builds[] = {${entries.reverse().join(', ')}};`,
    `const unsigned __ea_build_count = ${builds.length}, __ea_slot_count = ${exports.length};`,
    `void (*__ea_slots[${exports.length + 1}])(void);`,
    ...exports.map((name, slot) => `EA_DISPATCH("${name}", ${slot});`),
  );

  writeFileSync(join(folder, 'builds.c'), `${parts.join('\n')}\n`);
  copySupport(folder, 'cpu.h');
  await runCc(job, [...supportFlags(platform), '-c', 'builds.c', '-o', 'builds.o']);
  return 'builds.o';
}

function symbolOf(build: number, slot: number): string {
  return `${OWN_SYMBOL_PREFIX}${build}_${slot}`;
}

/** The builds all define the same names. Calls between exports then stay within their build. */
export async function renameExports(
  { folder, platform }: CJob,
  object: string,
  index: number,
  exports: readonly string[],
): Promise<void> {
  const lines = exports.map((name, slot) => `${name} ${symbolOf(index, slot)}\n`);
  writeFileSync(join(folder, 'symbols.txt'), lines.join(''));
  await binutil(
    platform,
    folder,
    'rename symbols',
    'objcopy',
    '--redefine-syms=symbols.txt',
    object,
  );
}

function describeBuild(
  index: number,
  needs: readonly Feature[],
  exports: readonly string[],
): string[] {
  const symbols = exports.map((_, slot) => symbolOf(index, slot));
  const rows = needs.map(
    ({ name, level, leaf, subleaf, register, bit, state }) =>
      `{"${name}", ${[level, leaf, subleaf, register, bit, state].join('u, ')}u}`,
  );
  return [
    `static const struct ea_feature __ea_needs_${index}[] = {${[...rows, '{0}'].join(', ')}};`,
    ...symbols.map((symbol) => `__attribute__((visibility("hidden"))) void ${symbol}(void);`),
    `static void (*const __ea_functions_${index}[])(void) = {${[...symbols, '0'].join(', ')}};`,
  ];
}
