import { cpuNames, isNative } from '../model/cpus';
import { counted } from '../model/diagnostic';
import type { CompileOptions } from './compiler/compile';

/** The one line in which a build sums up its notes, given how many each source has. */
export function notesSummary(
  counts: Iterable<readonly [file: string, notes: number]>,
  { cpu, platform, targetTriple }: CompileOptions = {},
): string[] {
  const noted = [...counts].filter(([, notes]) => notes > 0);
  const total = noted.reduce((sum, [, notes]) => sum + notes, 0);
  if (total === 0) return [];
  const files = noted.length > 3 ? ['<folder>'] : noted.map(([file]) => asWord(file));
  // Some notes depend on the target.
  const flags = [
    isNative(cpu) ? [] : `--target=${cpuNames(cpu).map(asWord).join(',')}`,
    platform ? `--platform=${asWord(platform)}` : [],
    targetTriple ? `--target-triple=${asWord(targetTriple)}` : [],
  ];
  const command = `npx ea check ${[...files, ...flags.flat()].join(' ')}`;
  return [`${counted(total, 'note')} on what could be faster: run \`${command}\``];
}

/** As a shell reads it back. */
function asWord(path: string): string {
  if (/^[\w./][\w./@+-]*$/.test(path)) return path;
  const visible = path.replace(/\p{Cc}/gu, '\uFFFD').replace(/^-/, './-');
  return `'${visible.replaceAll("'", "'\\''")}'`;
}
