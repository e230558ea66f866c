import { CommanderError } from 'commander';
import { isEaError } from '../model/diagnostic';
import { PINNED_COMPILER } from '../toolchain/compiler/versions';
import { platformWarnings } from '../toolchain/system/linux';
import { annotateCommand } from './annotate';
import { bindCommand } from './bind';
import { buildCommand } from './build';
import { checkCommand } from './check';
import { printWarnings, ReportedFailure } from './command';
import { docsCommand } from './docs';
import { libCommand } from './lib';
import { packageCommand } from './package';
import { passOn } from './pass-on';
import { verifyCommand } from './verify';
import { ownVersion } from '../toolchain/version';

const USAGE = `Usage:
  ea <file.ea> --lib [options]       compile to lib<name>.so and <name>.ea.json
  ea bind <file...> --<language>...  generate bindings from .ea or .ea.json files
  ea build <path...> --<language>... both in one step, and with --watch on each save
  ea package <folder> --<language>   make wheels, a crate or install trees, for any platforms
  ea check <path...>                 print errors, warnings and notes, and write nothing
  ea verify <file...>                call each export against guard pages
  ea annotate <path...> [--write]    add the shapes, sizes and outs that the bodies support
  ea docs [page] [section]           print the manual
  ea <anything else>                 passed on to the Eä compiler: inspect, --emit-asm, --header

For the options, run \`ea --lib --help\`, or \`ea bind --help\` and the like.`;

const EXIT = { ok: 0, badInput: 1, badUsage: 2 };

/** Runs the `ea` command and returns its exit code. Only a bug is thrown. */
export async function main(args: readonly string[]): Promise<number> {
  try {
    return await dispatch(args);
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.ok : EXIT.badUsage;
    if (error instanceof ReportedFailure) return EXIT.badInput;
    if (!isEaError(error)) throw error;
    console.error(error.message);
    return EXIT.badInput;
  }
}

async function dispatch(args: readonly string[]): Promise<number> {
  const [first, ...rest] = args;
  const asksForHelp = ['--help', '-h', 'help'].includes(first ?? '');
  if (first === undefined || asksForHelp) printWarnings(platformWarnings());
  if (first === undefined) {
    console.error(USAGE);
    return EXIT.badUsage;
  }
  if (first === 'bind') await bindCommand().parseAsync(rest, { from: 'user' });
  else if (first === 'build') await buildCommand().parseAsync(rest, { from: 'user' });
  else if (first === 'package') await packageCommand().parseAsync(rest, { from: 'user' });
  else if (first === 'check') await checkCommand().parseAsync(rest, { from: 'user' });
  else if (first === 'verify') await verifyCommand().parseAsync(rest, { from: 'user' });
  else if (first === 'annotate') await annotateCommand().parseAsync(rest, { from: 'user' });
  else if (first === 'docs') await docsCommand().parseAsync(rest, { from: 'user' });
  else if (args.includes('--lib')) await libCommand().parseAsync(args, { from: 'user' });
  else if (asksForHelp) console.log(USAGE);
  else if (['--version', '-V'].includes(first)) console.log(version());
  else return EXIT[await passOn(args)];
  return EXIT.ok;
}

function version(): string {
  return `@ea/core ${ownVersion()} (pinned compiler: ${PINNED_COMPILER.version})`;
}
