import { resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { GUARD_MODES } from '../model/module';
import { PLATFORMS } from '../model/platform';
import type { CompileOptions } from '../toolchain/compiler/compile';

export interface CompileFlags extends Pick<
  CompileOptions,
  'guards' | 'platform' | 'targetTriple' | 'cc' | 'dotprod' | 'i8mm' | 'fp16'
> {
  readonly target: string;
  readonly optLevel: string;
  readonly avx512?: boolean;
}

export const PLATFORM_NAMES: string = PLATFORMS.map(({ name }) => name).join(', ');

/** Adds the options of every command that compiles, given any other words for --platform. */
export function withCompileFlags(
  command: Command,
  [value, help]: readonly [string, string] = ['<name>', `build for one of ${PLATFORM_NAMES}`],
): Command {
  return command
    .option('--target <cpu>', 'native, an LLVM name, or levels from x86-64 to x86-64-v4', 'native')
    .addOption(
      new Option('--opt-level <n>', 'the optimisation level')
        .choices(['0', '1', '2', '3'])
        .default('3'),
    )
    .addOption(
      new Option('--guards <which>', 'with all, checked calls trust no proof')
        .choices(GUARD_MODES)
        .default('needed'),
    )
    .option('--avx512', 'allow 512-bit vectors')
    .option(`--platform ${value}`, help)
    .option('--target-triple <triple>', 'build for another architecture: aarch64-unknown-linux-gnu')
    .option('--cc <program>', 'has no effect: no C compiler is needed')
    .option('--dotprod', 'on AArch64, allow dot products')
    .option('--i8mm', 'on AArch64, allow products of 8-bit matrices')
    .option('--fp16', 'on AArch64, allow arithmetic on f16');
}

export function compileOptions(flags: CompileFlags): CompileOptions {
  const { target: cpu, avx512, guards, platform, targetTriple, dotprod, i8mm, fp16 } = flags;
  const optLevel = Number(flags.optLevel);
  // The tools run in a scratch folder.
  const cc = flags.cc?.includes('/') ? resolve(flags.cc) : flags.cc;
  return { cpu, optLevel, avx512, guards, platform, targetTriple, cc, dotprod, i8mm, fp16 };
}
