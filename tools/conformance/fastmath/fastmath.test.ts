// What `@fastmath` changes and what it leaves, on each architecture.
import {
  bindFiles,
  buildKernel,
  compileC,
  platformFor,
  run,
  runOn,
  type BuildOptions,
} from '@ea/core/toolchain';
import { language } from '@ea/plugin-c';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { scratchFolder } from '../../testing/files';
import { ROOT } from '../../testing/repository';
import { succeeds } from '../../testing/results';
import { TRIPLE } from '../arm/arm';

const EA = join(ROOT, 'packages/core/bin/ea.js');
const root = scratchFolder();
const here = (file: string): string => join(import.meta.dirname, file);

describe.each([
  { cpu: 'x86-64', fuses: false },
  { cpu: 'x86-64-v2', fuses: false },
  { cpu: 'x86-64,x86-64-v3', fuses: true },
  // The level x86-64-v4 runs where the machine has it.
  { cpu: 'x86-64-v3,x86-64-v4', fuses: true },
  { cpu: 'generic', fuses: true, targetTriple: TRIPLE },
])('for $cpu', ({ fuses, ...options }) => {
  const { cpu, targetTriple } = options;
  const cwd = join(root, cpu);
  const output = async (name: string, args: readonly string[] = []): Promise<string> => {
    const flags = ['-O1', '-s', `-I${cwd}`, here(`${name}.c`), '-lm', '-o', name];
    await compileC('build', flags, { cwd, targetTriple });
    return succeeds(runOn(platformFor(targetTriple), join(cwd, name), args));
  };

  let printed: Record<string, string>;
  beforeAll(async () => {
    const { metadata } = await buildKernel(here('sums.ea'), cwd, options);
    await bindFiles([metadata], language, cwd);
    const lines = (await output('sums')).trim().split('\n');
    printed = Object.fromEntries(lines.map((line) => line.split(': ')));
  });

  it('reorders a sum in a helper, a mend, a twin and a recursion', () => {
    const names = ['fast', 'fast_mended', 'fast_guarded', 'fast_recursive'];
    expect(names.filter((name) => printed[name] !== 'reordered')).toEqual([]);
  });

  it('keeps the bits of every other export, whatever it calls or is called by', () => {
    const names = [
      ...['exact', 'exact_guarded', 'exact_recursive', 'exact_calls_fast', 'fast_calls_exact'],
      ...['fast_mended to exact', 'fast_guarded to exact'],
    ];
    expect(names.filter((name) => printed[name] !== 'in order')).toEqual([]);
    expect(printed.unfused).toBe('0');
  });

  it('fuses just where the CPU can', () => {
    const last = fuses ? '1' : '0';
    expect(printed).toMatchObject({ fused: last, loose_fma: last });
  });

  it('assumes away no NaN and no infinity', () => {
    expect(printed).toMatchObject({
      cancel: 'nan',
      'an infinity': 'inf',
      'two infinities': 'nan',
      is_nan: '1',
    });
  });

  it('keeps guards, proofs and mends, also of an integer that is made from a float', () => {
    expect(printed).toMatchObject({
      'fast_guarded too far': 'refused',
      ...{ 'at 99': '100', 'at 100': '-1', 'at -1': '-1' },
      ...{ 'at 1e+30': '-1', 'at inf': '-1', 'at nan': '1' },
      outside: '0',
      residue: fuses ? '2147483647' : '0',
    });
  });

  it('has an `exp` within 2 ulp, which does not call libm', async () => {
    const { library } = await buildKernel(here('exp.ea'), cwd, options);
    const stride = targetTriple ? '65521' : '4099';
    const errors = (await output('exp', [library, stride])).split(' ').map(parseFloat);
    expect(errors.map((ulps) => ulps > 0.5 && ulps <= 2)).toEqual([true, true, true]);
    expect(await succeeds(run('nm', ['-Du', library]))).not.toMatch(/\bexpf?\b/);
  });
});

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
