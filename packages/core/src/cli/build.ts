import { Option, type Command } from 'commander';
import { isSource } from '../model/names';
import { requireLinux } from '../toolchain/system/linux';
import { addBindFlags } from './bind';
import { Builder, type BuildFlags } from './builder';
import { command } from './command';
import { withCompileFlags } from './compile-flags';
import { checkOutput } from './lib';
import { findModules } from './sources';
import { watch } from './watch';

export function buildCommand(): Command {
  const self = command('ea build').argument(
    '<path...>',
    '.ea files, or folders to search for them',
  );
  const chosenPlugins = addBindFlags(withCompileFlags(self));
  return self
    .option('--static', 'also write lib<name>.a, for static linking')
    .option('-o, --output <file>', 'the library of a single file; the metadata goes beside it')
    .addOption(new Option('--lib').hideHelp())
    .option('--watch', 'build again whenever a file is saved')
    .action(async (paths: string[], flags: BuildFlags & { readonly watch?: boolean }) => {
      checkOutput(flags.output, self);
      if (flags.output !== undefined && (paths.length > 1 || !isSource(paths[0] ?? ''))) {
        self.error('error: -o names the library of one `.ea` file; for more, use --out-dir');
      }
      const plugins = chosenPlugins();
      const builder = new Builder(plugins, flags);
      requireLinux('compiling a kernel');
      if (flags.watch) {
        // No save would mend a plugin that does not load.
        plugins.load();
        return watch(paths, builder);
      }
      const sources = findModules(paths, 'built');
      return builder.update(sources, sources);
    });
}
