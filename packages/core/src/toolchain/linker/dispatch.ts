import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { OWN_SYMBOL_PREFIX } from '../../model/names';
import type { Platform } from '../system/platform';
import { binutil } from './binutils';
import type { Build } from './builds';
import { featuresOf, type Feature } from './cpu-features';
import { copySupport } from './support';

/**
 * Writes the C that checks the CPU at load and, given several builds, sends each of the
 * `symbols` to the best. Returns what to link besides the objects.
 */
export async function addDispatch(
  folder: string,
  platform: Platform,
  builds: readonly Build[],
  objectsOf: (build: Build) => readonly string[],
  symbols: readonly string[],
): Promise<string[]> {
  const exports = builds.length > 1 ? symbols : [];
  const parts = ['#include "cpu.h"'];
  for (const [index, build] of builds.entries()) {
    for (const object of exports.length > 0 ? objectsOf(build) : []) {
      await renameExports(folder, platform, object, index, exports);
    }
    parts.push(...describeBuild(index, await featuresOf(build, platform), exports));
  }
  // A CPU's name is the user's text, though the compiler has accepted it.
  const entries = builds.map(
    ({ cpu }, index) => `{"${cpu.replace(/[^\w.-]/g, '_')}", needs_${index}, functions_${index}}`,
  );
  parts.push(
    `const struct ea_build __ea_builds[] = {${entries.reverse().join(', ')}};`,
    `const unsigned __ea_build_count = ${builds.length}, __ea_slot_count = ${exports.length};`,
    `void (*__ea_slots[${exports.length + 1}])(void);`,
    ...exports.map((name, slot) => `EA_DISPATCH("${name}", ${slot});`),
  );

  writeFileSync(join(folder, 'builds.c'), `${parts.join('\n')}\n`);
  copySupport(folder, 'cpu.h', 'cpu.c');
  // The check itself must run on any CPU, and the C compiler must not add calls to libc.
  const baseline = platform.architecture === 'x86_64' ? '-march=x86-64' : '-march=armv8-a';
  return ['builds.c', 'cpu.c', baseline, '-ffreestanding', '-fno-stack-protector'];
}

function symbolOf(build: number, slot: number): string {
  return `${OWN_SYMBOL_PREFIX}${build}_${slot}`;
}

/** The builds all define the same names. Calls between exports then stay within their build. */
async function renameExports(
  folder: string,
  platform: Platform,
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
    `static const struct ea_feature needs_${index}[] = {${[...rows, '{0}'].join(', ')}};`,
    ...symbols.map((symbol) => `__attribute__((visibility("hidden"))) void ${symbol}(void);`),
    `static void (*const functions_${index}[])(void) = {${[...symbols, '0'].join(', ')}};`,
  ];
}
