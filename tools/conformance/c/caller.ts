import { language } from '@ea/plugin-c';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { needsOf, type Case } from '../case';
import { output, SANITIZERS } from '../cpp/cpp';
import { bindInto } from '../fixtures';
import type { Caller, Driver, Outcome } from '../suite';
import { compile, COMPILERS, tryCompile } from './c';
import { printDriver, printMisfits } from './driver';

/** The numbers of `EA_ERROR_…`, on which compiled programs depend. */
const CODES = {
  size: '1',
  requirement: '2',
  overlap: '3',
  range: '4',
  count: '5',
  index: '6',
  division: '7',
  overflow: '8',
  recursion: '9',
  lane: '10',
};

/**
 * `flags` come last, so they may name archives. `execute` gives all that the program prints, and
 * may put an emulator before it.
 */
export function cDriver(
  compiler: string,
  flags: (bindings: string) => readonly string[],
  execute: (program: string) => Promise<string>,
): Driver {
  return {
    title: `C, with ${compiler}`,
    supports: ['aliasing', 'f16', 'slices', 'structs', 'untyped'],
    errors: CODES,
    async run(cases, bindings) {
      const misfits = cases.filter((row) => needsOf(row).includes('untyped'));
      const calls = cases.filter((row) => !misfits.includes(row));
      const [source, program] = [join(bindings, '../driver.c'), join(bindings, '../c-driver')];
      writeFileSync(source, printDriver(calls, bindings));
      const includes = ['-I', bindings, '-I', import.meta.dirname];
      await compile([...includes, source, '-o', program, ...flags(bindings)], compiler);
      const lines = (await execute(program)).split('\n');
      if (!lines.every((line) => line.endsWith('}'))) throw new Error(lines.slice(-60).join('\n'));
      const refused = await uncompilable(misfits, bindings, compiler);
      return cases.map((row): Outcome => {
        if (misfits.includes(row))
          return { written: [], ...(refused.has(row) && { uncompilable: true }) };
        return JSON.parse(lines[calls.indexOf(row)] ?? '{}') as Outcome;
      });
    },
  };
}

/** C converts a number before any wrapper sees it, so these are left to `-Wconversion`. */
async function uncompilable(
  rows: readonly Case[],
  bindings: string,
  compiler: string,
): Promise<Set<Case>> {
  if (rows.length === 0) return new Set();
  const source = join(bindings, '../misfits.c');
  writeFileSync(source, printMisfits(rows, bindings));
  const unlimited = compiler.includes('clang') ? ['-ferror-limit=0'] : [];
  const { stderr } = await tryCompile(
    ['-fsyntax-only', ...unlimited, '-I', bindings, source],
    compiler,
  );
  const lines = stderr.match(/(?<=^misfit:)\d+(?=:\d+: error: .*conversion)/gm) ?? [];
  return new Set(lines.flatMap((line) => rows[Number(line) - 1] ?? []));
}

export const C: Caller = {
  language: 'c',
  bind: (root, metadata) => bindInto(root, metadata, language),
  drivers: COMPILERS.map((compiler) => cDriver(compiler, () => SANITIZERS, output)),
};
