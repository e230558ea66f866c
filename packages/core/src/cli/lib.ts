import { basename, dirname } from 'node:path';
import type { Command } from 'commander';
import { buildKernel } from '../toolchain/build';
import { depfileOf } from '../toolchain/depfile';
import { notesSummary } from '../toolchain/notes';
import { shown, writeFiles } from '../toolchain/system/files';
import { command, printWarnings } from './command';
import { compileOptions, withCompileFlags, type CompileFlags } from './compile-flags';

interface LibFlags extends CompileFlags {
  readonly strict?: boolean;
  readonly static?: boolean;
  readonly output?: string;
  readonly depfile?: string;
}

export function libCommand(): Command {
  const self = command('ea')
    .usage('<file.ea> --lib [options]')
    .argument('<file.ea>', 'the source')
    .option('--lib', 'write lib<name>.so and <name>.ea.json to the working folder');
  return withCompileFlags(self)
    .option('--static', 'also write lib<name>.a, for static linking')
    .option('--strict', 'turn warnings into errors')
    .option('-o, --output <file>', 'the library to write; the metadata goes beside it')
    .option('--depfile <target.d>', 'also write a rule for Make or Ninja, with the included files')
    .showHelpAfterError("(the compiler's other options work without --lib)")
    .action(build);
}

async function build(source: string, flags: LibFlags, self: Command): Promise<void> {
  const { strict, output } = flags;
  checkOutput(output, self);
  const built = await buildKernel(source, dirname(output ?? '.'), {
    ...compileOptions(flags),
    strict,
    static: flags.static,
    library: output && basename(output),
  });
  if (flags.depfile) writeFiles('', [depfileOf(source, flags.depfile)]);
  printWarnings(built.warnings);
  if (built.note) console.error(built.note);
  const counts = [[shown(source), built.notes?.length ?? 0]] as const;
  for (const line of notesSummary(counts, compileOptions(flags))) console.error(line);
  const binaries = [built.library, built.archive ?? []].flat().map(shown);
  console.log(`Built ${binaries.join(', ')} and ${shown(built.metadata)}`);
}

export function checkOutput(output: string | undefined, self: Command): void {
  if (output !== undefined && /(^|\/|\.ea|\.ea\.json)$/i.test(output)) {
    self.error(`error: -o takes the library's file name, and \`${output}\` cannot be that`);
  }
}
