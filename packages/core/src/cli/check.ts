import { Option, type Command } from 'commander';
import { isMetadata } from '../model/names';
import { checkFiles } from '../toolchain/check';
import { FORMATS } from '../toolchain/formats';
import { addLanguageFlags } from './bind';
import { command, ReportedFailure } from './command';
import { compileOptions, withCompileFlags, type CompileFlags } from './compile-flags';
import { loadPlugin } from './plugins';
import { searchSources } from './sources';

interface CheckFlags extends CompileFlags {
  readonly strict?: boolean;
  readonly format: keyof typeof FORMATS;
}

export function checkCommand(): Command {
  const self = command('ea check')
    .description(
      'Prints the errors and warnings that a build would, and the notes. Writes nothing.',
    )
    .argument('<path...>', '.ea or .ea.json files, or folders to search for .ea files');
  const { chosen } = addLanguageFlags(withCompileFlags(self));
  return self
    .option('--strict', 'turn warnings into errors')
    .addOption(
      new Option('--format <format>', 'how to print').choices(Object.keys(FORMATS)).default('text'),
    )
    .action(async (paths: string[], flags: CheckFlags) => {
      const languages = chosen().map((each) => loadPlugin(each).language);
      const { sources, faults } = searchSources(paths, 'checked', isMetadata);
      const options = { ...compileOptions(flags), strict: flags.strict, languages };
      const remarks = [...faults, ...(await checkFiles(sources, options))];
      console.log(FORMATS[flags.format](remarks, sources));
      if (remarks.some(({ severity }) => severity === 'error')) throw new ReportedFailure();
    });
}
