import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { failure, quote } from '../../model/diagnostic';
import { OWN_SYMBOL_PREFIX } from '../../model/names';
import { featuresOf, type Feature } from './cpu-features';
import { CPU_LEVELS, cpuNames, hostArchitecture } from '../system/host';
import { runChecked } from '../system/run';
import { copySupport } from './support';

/** One compilation of a module. */
export interface Build {
  readonly cpu: string;
  readonly avx512: boolean;
  /** The stem of its object files, in the scratch folder. */
  readonly stem: string;
}

/** The builds that the options ask for, lowest first. */
export function buildsFor(
  option: string | readonly string[] | undefined,
  avx512: boolean,
): Build[] {
  const names = [...new Set(cpuNames(option))];
  if (names.length <= 1) return [{ cpu: names[0] ?? 'native', avx512, stem: 'build' }];

  const levels =
    hostArchitecture() === 'x86_64' ? CPU_LEVELS.filter((each) => names.includes(each)) : [];
  const other = names.find((name) => !levels.some((level) => level === name));
  if (other !== undefined) {
    throw failure(`${quote(other)} cannot be one of several CPUs`, {
      hint: `on x86-64, list only the levels ${CPU_LEVELS.map(quote).join(', ')}`,
    });
  }
  if (avx512 && !names.includes('x86-64-v4')) {
    throw failure('`avx512` applies to the level `x86-64-v4`, which is not in the list', {
      hint: 'add that level, or turn `avx512` off',
    });
  }
  return levels.map((cpu) => ({ cpu, avx512: avx512 && cpu === 'x86-64-v4', stem: cpu }));
}

/**
 * Writes the C that checks the CPU at load and, given several builds, sends each of the
 * `symbols` to the best. Returns what to link besides the objects.
 */
export async function addDispatch(
  folder: string,
  builds: readonly Build[],
  objectsOf: (build: Build) => readonly string[],
  symbols: readonly string[],
): Promise<string[]> {
  if (hostArchitecture() !== 'x86_64') return [];
  const exports = builds.length > 1 ? symbols : [];
  const parts = ['#include "cpu.h"'];
  for (const [index, build] of builds.entries()) {
    for (const object of exports.length > 0 ? objectsOf(build) : []) {
      await renameExports(folder, object, index, exports);
    }
    parts.push(...describeBuild(index, await featuresOf(build.cpu, build.avx512), exports));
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
  return ['builds.c', 'cpu.c', '-march=x86-64', '-ffreestanding', '-fno-stack-protector'];
}

function symbolOf(build: number, slot: number): string {
  return `${OWN_SYMBOL_PREFIX}${build}_${slot}`;
}

/** The builds all define the same names. Calls between exports then stay within their build. */
async function renameExports(
  folder: string,
  object: string,
  index: number,
  exports: readonly string[],
): Promise<void> {
  const lines = exports.map((name, slot) => `${name} ${symbolOf(index, slot)}\n`);
  writeFileSync(join(folder, 'symbols.txt'), lines.join(''));
  await runChecked('rename symbols', 'objcopy', ['--redefine-syms=symbols.txt', object], {
    cwd: folder,
    timeLimit: 300,
    hint: 'install it, as with `apt install binutils`',
  });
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
