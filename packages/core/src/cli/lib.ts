import { basename, dirname } from 'node:path';
import { Option, type Command } from 'commander';
import { buildKernel } from '../toolchain/build';
import { shown } from '../toolchain/files';
import { command, printWarnings } from './command';

interface LibFlags {
  readonly target: string;
  readonly optLevel: string;
  readonly avx512?: boolean;
  readonly strict?: boolean;
  readonly output?: string;
}

export function libCommand(): Command {
  return command('ea')
    .usage('<file.ea> --lib [options]')
    .argument('<file.ea>', 'the source')
    .option('--lib', 'write lib<name>.so and <name>.ea.json to the working folder')
    .option('--target <cpu>', 'native, an LLVM name, or levels from x86-64 to x86-64-v4', 'native')
    .addOption(
      new Option('--opt-level <n>', 'the optimisation level')
        .choices(['0', '1', '2', '3'])
        .default('3'),
    )
    .option('--avx512', 'allow 512-bit vectors')
    .option('--strict', 'turn warnings into errors')
    .option('-o, --output <file>', 'the library to write; the metadata goes beside it')
    .showHelpAfterError("(the compiler's other options work without --lib)")
    .action(build);
}

async function build(source: string, flags: LibFlags, self: Command): Promise<void> {
  const { target, optLevel, avx512, strict, output } = flags;
  if (output !== undefined && /(^|\/|\.ea|\.ea\.json)$/.test(output)) {
    self.error(`error: -o takes the library's file name, and \`${output}\` cannot be that`);
  }
  const built = await buildKernel(source, dirname(output ?? '.'), {
    cpu: target,
    optLevel: Number(optLevel),
    avx512,
    strict,
    library: output && basename(output),
  });
  printWarnings(built.warnings);
  console.log(`Built ${shown(built.library)} and ${shown(built.metadata)}`);
}
