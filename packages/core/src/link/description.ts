// The C that goes with a module's kernels. It is one file, so that all but its entry points are static.
import {
  COMPILER_SECTION,
  CPU_SECTION,
  GUARDS_SECTION,
  linkedSymbol,
  sectionName,
} from '../model/linking';
import { FINGERPRINT_SYMBOL } from '../model/names';
import { RECORD } from '../model/twins';
import { cString } from '../print/c';
import { labelOf } from './builds';
import { detoursToLibc, lookedUpIn, ownSymbol, routinesOf } from './detours';
import { ENTRY_POINTS } from './exports';
import type { LinkJob, Product } from './job';

/**
 * What a library says of itself: its fingerprint, how it was made, and what each build needs of the
 * CPU. Given several builds, that also sends each export to the best.
 */
export function printDescription(job: LinkJob, product: Product): string {
  const { module, platform, builds, units, compiler, guards } = job;
  if (platform.format === 'wasm') return describeWasm(job);
  const exports = builds.length > 1 ? units.flatMap((unit) => unit.exports) : [];
  const cpus = builds.flatMap(({ cpu, extensions }) => [
    cpu,
    ...(builds.length > 1 ? [] : extensions),
  ]);
  const segment = platform.format === 'macho' ? '__TEXT,' : '';
  const record = (name: string, section: string, text: string): string =>
    `static const char ${name}[] __attribute__((used, section("${segment}${sectionName(section, platform.format)}"))) = ${cString(text)};`;
  const entries = builds.map((each, at) => `{"${labelOf(each)}", needs_${at}, functions_${at}}`);
  const names =
    product === 'archive'
      ? ENTRY_POINTS.map((name) => `#define ${name} ${linkedSymbol(module, name)}`)
      : detoursToLibc(job).map((line) => `__asm__(${cString(line)});`);
  const lookedUp = product === 'library' ? lookedUpIn(job) : [];
  const lines = [
    ...names,
    `#define EA_LIBC_${platform.libc}`,
    `#define EA_PROBE ${ownSymbol(job, 'probe')}`,
    '#include "system.h"',
    ...lookedUp.map((name) => `EA_LOOK_UP(${name}, ${ownSymbol(job, `next_${name}`)})`),
    '#include "cpu.c"',
    `const char ${FINGERPRINT_SYMBOL}[] = "${module.fingerprint ?? ''}";`,
    record('cpu_names', CPU_SECTION, cpus.join(',')),
    record('compiler', COMPILER_SECTION, compiler),
    ...(guards === 'all' ? [record('guards', GUARDS_SECTION, guards)] : []),
    ...builds.flatMap((_, index) => describeBuild(job, index, exports)),
    `static const struct ea_build builds[] = {${entries.reverse().join(', ')}};`,
    `__attribute__((used)) static void (*slots[${exports.length + 1}])(void);`,
    `static const struct ea_library library = {builds, ${builds.length}, slots, ${exports.length}};`,
    ...exports.map((name, slot) => `EA_DISPATCH(${linkedSymbol(module, name)}, ${slot});`),
    ...units.flatMap(({ recursion }) =>
      recursion ? includeStacks(job, recursion.margin, 'stack.c') : [],
    ),
    ...routinesOf(job).flatMap(({ file, names }) => [
      ...names.map((name) => `#define ${name} ${ownSymbol(job, name)}`),
      `#include "${file}"`,
    ]),
    ...(product === 'library' && platform.format === 'coff' ? ['#include "dll.c"'] : []),
  ];
  return `${lines.join('\n')}\n`;
}

/** Its records are custom sections, which can be read before it is instantiated. */
function describeWasm(job: LinkJob): string {
  const { module, platform, units, compiler, guards } = job;
  const records = {
    [FINGERPRINT_SYMBOL]: module.fingerprint ?? '',
    [CPU_SECTION]: platform.baseline,
    [COMPILER_SECTION]: compiler,
    ...(guards === 'all' && { [GUARDS_SECTION]: guards }),
  };
  const lines = [
    ...Object.entries(records).map(([section, text]) => {
      const assembly = `.section .custom_section.${section},"",@\n.ascii ${cString(text)}`;
      return `__asm__(${cString(assembly)});`;
    }),
    ...units.flatMap(({ recursion }) =>
      recursion ? includeStacks(job, recursion.margin, 'wasm-stack.c') : [],
    ),
  ];
  return `${lines.join('\n')}\n`;
}

/** The symbol of one build's code for an export. No export's own name starts with a digit. */
export function symbolInBuild({ module, builds }: LinkJob, index: number, name: string): string {
  return linkedSymbol(module, builds.length > 1 ? `${index}_${name}` : name);
}

function includeStacks(job: LinkJob, margin: number, file: string): string[] {
  return [
    `#define EA_STACK_DEEPER ${ownSymbol(job, 'stack')}`,
    `#define EA_STACK_MARGIN ${margin}`,
    `#define EA_FAULT ${RECORD.fault}`,
    `#define EA_DESCENT ${RECORD.index}`,
    `#include "${file}"`,
  ];
}

function describeBuild(job: LinkJob, index: number, exports: readonly string[]): string[] {
  const symbols = exports.map((name) => symbolInBuild(job, index, name));
  const rows = (job.builds[index]?.features ?? []).map(
    ({ name, level, leaf, subleaf, register, bit, state }) =>
      `{"${name}", ${[level, leaf, subleaf, register, bit, state].join('u, ')}u}`,
  );
  return [
    `static const struct ea_feature needs_${index}[] = {${[...rows, '{0}'].join(', ')}};`,
    ...symbols.map((symbol) => `__attribute__((visibility("hidden"))) void ${symbol}(void);`),
    `static void (*const functions_${index}[])(void) = {${[...symbols, '0'].join(', ')}};`,
  ];
}
