import { Option, type Command } from 'commander';
import type { CompileOptions } from '../toolchain/compiler/compile';

export interface CompileFlags {
  readonly target: string;
  readonly optLevel: string;
  readonly avx512?: boolean;
}

/** Adds the options of every command that compiles. */
export function withCompileFlags(command: Command): Command {
  return command
    .option('--target <cpu>', 'native, an LLVM name, or levels from x86-64 to x86-64-v4', 'native')
    .addOption(
      new Option('--opt-level <n>', 'the optimisation level')
        .choices(['0', '1', '2', '3'])
        .default('3'),
    )
    .option('--avx512', 'allow 512-bit vectors');
}

export function compileOptions({ target, optLevel, avx512 }: CompileFlags): CompileOptions {
  return { cpu: target, optLevel: Number(optLevel), avx512 };
}
