import { planFor, type Module } from '@ea/core';
import { inScratch, LINKER, runChecked } from '@ea/core/toolchain';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { printCalls } from './calls';

export type Comparison = { readonly name: string } & (
  | { readonly kind: 'timed'; readonly ours: number; readonly theirs: number }
  | { readonly kind: 'differs' | 'does not finish' }
);

/** Calls each export in two libraries of the module, and times those that give the same bits. */
export function compare(module: Module, ours: string, theirs: string): Promise<Comparison[]> {
  return inScratch(async (cwd) => {
    writeFileSync(join(cwd, 'calls.h'), printCalls(planFor(module, ['guards'])));
    const args = [join(__dirname, 'measure.c'), '-O2', '-I.', '-o', 'measure', '-ldl', '-lm'];
    await runChecked('build measure.c', LINKER, args, { cwd });
    const printed = await runChecked('measure', join(cwd, 'measure'), [ours, theirs], { cwd });
    return Array.from(printed.matchAll(/^(\w+)\t([^\t\n]+)\t?(.*)$/gm), (row): Comparison => {
      const [, name = '', first, second] = row;
      return first === 'differs' || first === 'does not finish'
        ? { name, kind: first }
        : { name, kind: 'timed', ours: Number(first), theirs: Number(second) };
    });
  });
}
