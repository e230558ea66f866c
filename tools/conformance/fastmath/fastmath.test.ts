// What `@fastmath` changes and what it leaves.
import { buildKernel, run, type BuildOptions } from '@ea/core/toolchain';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratchFolder } from '../../testing/files';
import { ROOT } from '../../testing/repository';
import { succeeds } from '../../testing/results';
import { TRIPLE } from '../../platforms/arm/arm';
import { conformFastmath, here } from './suite';

const EA = join(ROOT, 'packages/core/bin/ea.js');
const root = scratchFolder();

conformFastmath(root, { cpu: 'x86-64', fuses: false });
conformFastmath(root, { cpu: 'x86-64-v2', fuses: false });
conformFastmath(root, { cpu: 'x86-64,x86-64-v3', fuses: true });
// The level x86-64-v4 runs where the machine has it.
conformFastmath(root, { cpu: 'x86-64-v3,x86-64-v4', fuses: true });

it('makes vectors of a loop with a scalar `exp`, a test of a float, or a sum that chooses an index', async () => {
  const source = join(root, 'loops.ea');
  writeFileSync(
    source,
    `func sigmoid(x: f32) -> f32 { return 1.0 / (1.0 + exp(0.0 - x)) }
    // @fastmath
    export func silu(x: *f32, n: i32, y: *mut f32) { for i in 0..n { y[i] = x[i] * sigmoid(x[i]) } }
    // @fastmath
    export func decay(x: *f64, n: i32, y: *mut f64) { for i in 0..n { y[i] = exp(x[i]) } }
    // @fastmath
    export func above(x: *f32, n: i32, t: f32) -> f32 {
      let mut s: f32 = 0.0
      for i in 0..n { let mut v: f32 = 0.0 if x[i] * x[i] > t { v = x[i] } s = s + v }
      return s
    }
    // @fastmath
    export func tally(x: *f32, n: i32, bins: *mut i32) {
      let mut s: f32 = 0.0
      for i in 0..n { s = s + x[i] }
      bins[to_i32(s)] = n
    }`,
  );
  const { library } = await buildKernel(source, root, { cpu: 'x86-64-v3' });
  const code = (await succeeds(run('objdump', ['-d', library]))).split('\n\n');
  const vectorised = code.filter((each) => /v(add|mul)p[sd] .*ymm/.test(each));
  const names = vectorised.map((each) => /<(\w+)/.exec(each)?.[1]);
  expect(names.toSorted()).toEqual(['__ea_twin_tally', 'above', 'decay', 'silu', 'tally']);
});

it('notes an `fma` only for a CPU that lacks it, in a build and in a check', async () => {
  const source = join(root, 'notes.ea');
  const body = '(a: f32) -> f32 { return fma(a, a, a) }';
  writeFileSync(source, `export func slow${body}\n// @fastmath\nexport func fast${body}`);
  const notesFor = async (options: BuildOptions): Promise<string[] | undefined> =>
    (await buildKernel(source, root, options)).notes?.map(({ message }) => message);
  const note = '`slow` calls libm for each `fma`, as the CPU `nehalem` has no such instruction';
  expect(await notesFor({ cpu: 'nehalem' })).toEqual([note]);
  expect(await notesFor({ cpu: 'x86-64-v3' })).toEqual([]);
  expect(await notesFor({ targetTriple: TRIPLE })).toEqual([]);

  const ea = (...args: string[]) => run('node', [EA, ...args], { cwd: root });
  const { stderr } = await ea('notes.ea', '--lib', '--strict', '--target=x86-64,x86-64-v3');
  const [, advised = ''] = /^1 note on .* `npx ea (.*)`$/m.exec(stderr) ?? [];
  expect(await succeeds(ea(...advised.split(' ')))).toContain(note.replace('nehalem', 'x86-64'));
});

it('changes nothing in the metadata, and builds unoptimised', async () => {
  const source = join(root, 'sums.ea');
  writeFileSync(source, readFileSync(here('sums.ea'), 'utf8').replaceAll('// @fastmath\n', ''));
  const metadataOf = async (path: string, folder: string): Promise<string> =>
    readFileSync((await buildKernel(path, join(root, folder), { optLevel: 0 })).metadata, 'utf8');
  expect(await metadataOf(here('sums.ea'), 'with')).toBe(await metadataOf(source, 'without'));
});
