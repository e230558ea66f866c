// What `@fastmath` changes and what it leaves, on every architecture.
import { bindFiles, buildKernel, compileC, platformFor, run, runOn } from '@ea/core/toolchain';
import { language } from '@ea/plugin-c';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { succeeds } from '../../testing/results';

export const here = (file: string): string => join(import.meta.dirname, file);

interface Build {
  readonly cpu: string;
  readonly targetTriple?: string;
  /** The CPU has an instruction for `fma`. */
  readonly fuses: boolean;
}

export function conformFastmath(root: string, { fuses, ...options }: Build): void {
  describe(`for ${options.cpu}`, () => {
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
      printed = Object.fromEntries(lines.map((line) => line.split(': ') as [string, string]));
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
}
