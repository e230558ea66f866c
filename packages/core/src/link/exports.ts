// How each format's linker is told to show the exports under their plain names.
import { CPU_ERROR_SYMBOL, linkedSymbol } from '../model/linking';
import { FINGERPRINT_SYMBOL, OWN_SYMBOL_PREFIX } from '../model/names';
import { inAssembly, printJump } from './detours';
import type { LinkJob } from './job';
import { shadowedIn } from './libc';

/** What every library defines besides its exports. */
export const ENTRY_POINTS: readonly string[] = [
  FINGERPRINT_SYMBOL,
  CPU_ERROR_SYMBOL,
  `${OWN_SYMBOL_PREFIX}cpu`,
];

function namesIn({ units }: LinkJob): string[] {
  return units.flatMap(({ exports }) => exports);
}

/** For ELF, a script, which also hides the prefixed names. */
export function printLinkerScript(job: LinkJob): string {
  const { module, platform } = job;
  // With no version of its own, an export would also answer the library's call of glibc's.
  const shadows = platform.libc === 'glibc' ? shadowedIn(job).map((name) => `"${name}";`) : [];
  const head = shadows.length > 0 ? `EA { global: ${shadows.join(' ')}` : '{';
  return [
    ...namesIn(job).map((name) => `"${name}" = ${linkedSymbol(module, name)};`),
    `VERSION { ${head} local: ${linkedSymbol(module, '*')}; }; }\n`,
  ].join('\n');
}

/** For a DLL, a module-definition file. Quoted, a name such as `DATA` is no keyword. */
export function printDefinitions(job: LinkJob): string {
  const renamed = namesIn(job).map((name) => `"${name}" = ${linkedSymbol(job.module, name)}`);
  return `${['EXPORTS', ...ENTRY_POINTS, ...renamed].join('\n')}\n`;
}

/** For Mach-O, whose linker renames nothing, assembly with a jump for each. */
export function printJumps(job: LinkJob): string {
  const { module, platform } = job;
  const lines = namesIn(job).flatMap((name) => [
    `.globl ${inAssembly(platform, name)}`,
    printJump(platform, name, linkedSymbol(module, name)),
  ]);
  return `${['.text', ...lines].join('\n')}\n`;
}
