// What the passes over the IR must give on every architecture.
import { linkedSymbol } from '@ea/core';
import {
  buildKernel,
  compileC,
  findCompiler,
  platformFor,
  readBinary,
  run,
  runOn,
  type BuildOptions,
  type BuiltKernel,
} from '@ea/core/toolchain';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { succeeds } from '../../testing/results';

export const here = (file: string): string => join(import.meta.dirname, file);

/** Builds a C program in `root`, and gives what it prints. */
export async function output(
  root: string,
  targetTriple: string | undefined,
  flags: readonly string[],
  args: readonly string[] = [],
): Promise<string> {
  await compileC('build', ['-O1', '-s', ...flags, '-o', 'main'], { cwd: root, targetTriple });
  return succeeds(runOn(platformFor(targetTriple), join(root, 'main'), args));
}

export function conformBuild(root: string, name: string, options: BuildOptions): void {
  describe(`a module that is built ${name}`, () => {
    const RESULTS =
      'bump 1 1\ncompress 3 1 3 5\nflags 222\nlibm 1.5 2 0.6225\nexp 1 0 1\nprintf 2\nstream 1 2 2 0\nwholes 0 2147483646 1 2 0 255 0\ndepth 3.5 small 300000.5 small\n';
    let built: BuiltKernel;
    beforeAll(async () => {
      built = await buildKernel(here('objects.ea'), join(root, name), { ...options, static: true });
    });

    it('leaks no stack, takes any byte but 0 for true, calls the real libm, saturates, and recurses in little memory', async () => {
      const flags = [here('objects.c'), `-DLIBRARY="${built.library}"`];
      expect(await output(root, options.targetTriple, flags)).toBe(RESULTS);
    });

    it('does the same from its archive', async () => {
      const flags = [
        here('objects.c'),
        `-DPREFIX=${linkedSymbol(built.module, '')}`,
        built.archive ?? '',
      ];
      expect(await output(root, options.targetTriple, flags)).toBe(RESULTS);
    });

    it('needs no more than glibc 2.17', () => {
      const { versions } = readBinary(built.library);
      expect(new Set(versions)).toEqual(
        new Set(options.targetTriple ? ['GLIBC_2.17'] : ['GLIBC_2.2.5', 'GLIBC_2.15']),
      );
    });
  });
}

export function conformIntrinsics(root: string, builds: readonly BuildOptions[]): void {
  describe('an intrinsic of x86', () => {
    const hashes = (library: string, names: string, targetTriple?: string): Promise<string> =>
      output(root, targetTriple, [here('intrinsics.c')], [library, ...names.split(' ')]);
    const NAMES = 'words sums masks floats picks spreads';
    const SPREADS = `export func spreads(a: *i32, b: *u8, y: *mut i32) {
    for i in 0..16 { let byte: u8 = b[4 * i] y[to_i32(byte) % 16] = a[i] }
  }`;

    // The compiler's own code, with the instructions themselves. Few machines that test have `scatter`.
    let expected: string;
    beforeAll(async () => {
      const source = readFileSync(here('intrinsics.ea'), 'utf8').replace(
        /export func spreads[^]*/,
        SPREADS,
      );
      writeFileSync(join(root, 'real.ea'), source);
      const args = ['real.ea', '--lib', '--target=x86-64-v3'];
      await succeeds(run(await findCompiler(), args, { cwd: root }));
      expected = await hashes(join(root, 'real.so'), NAMES);
    });

    it.each(builds)('gives the same bits with %j', async (options) => {
      const { library } = await buildKernel(here('intrinsics.ea'), join(root, 'portable'), options);
      vi.stubEnv('EA_CPU', 'x86-64');
      onTestFinished(() => void vi.unstubAllEnvs());
      expect(await hashes(library, NAMES, options.targetTriple)).toBe(expected);
    });
  });
}
