import { statSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import type { Command } from 'commander';
import { isEaError } from '../model/diagnostic';
import { buildKernel } from '../toolchain/build';
import { checkModuleNames, forAll } from '../toolchain/modules';
import { shown } from '../toolchain/system/files';
import { addBindFlags, bind, type BindFlags } from './bind';
import { command, printWarnings } from './command';
import { compileOptions, withCompileFlags, type CompileFlags } from './compile-flags';
import type { LoadedPlugin } from './plugins';
import { findSources } from './sources';

interface BuildFlags extends CompileFlags, BindFlags {
  readonly watch?: boolean;
}

/** Milliseconds between two looks at the sources. Looking survives editors that replace a file. */
const WATCH_INTERVAL = 100;

export function buildCommand(): Command {
  const self = command('ea build').argument(
    '<path...>',
    '.ea files, or folders to search for them',
  );
  const chosenPlugins = addBindFlags(withCompileFlags(self));
  return self
    .option('--watch', 'build again whenever a file is saved')
    .action((paths: string[], flags: BuildFlags) => {
      const builder = new Builder(paths, chosenPlugins(), flags);
      return flags.watch ? watch(builder) : builder.update();
    });
}

async function watch(builder: Builder): Promise<never> {
  let shownError = '';
  for (;;) {
    try {
      await builder.update();
      shownError = '';
    } catch (error) {
      if (!isEaError(error)) throw error;
      // A missing file is met at every look.
      if (error.message !== shownError) console.error(error.message);
      shownError = error.message;
    }
    await setTimeout(WATCH_INTERVAL);
  }
}

class Builder {
  /** By source: how it looked when it was last compiled, and its metadata if that succeeded. */
  private readonly built = new Map<string, { stamp: string; metadata?: string }>();

  constructor(
    private readonly paths: readonly string[],
    private readonly plugins: readonly LoadedPlugin[],
    private readonly flags: BuildFlags,
  ) {}

  /** Compiles the files that have changed, and then binds all that have compiled. */
  async update(): Promise<void> {
    const sources = await findSources(this.paths, 'built');
    checkModuleNames(sources);
    const changed = sources.filter((each) => this.built.get(each)?.stamp !== stampOf(each));
    if (changed.length === 0) return;
    try {
      await forAll(changed, (source) => this.compile(source));
    } finally {
      // Otherwise a sound file's new library would be left with its old binding.
      const metadata = sources.flatMap((each) => this.built.get(each)?.metadata ?? []);
      if (changed.some((each) => this.built.get(each)?.metadata)) {
        await bind(metadata, this.plugins, this.flags);
      }
    }
  }

  private async compile(source: string): Promise<void> {
    const { flags } = this;
    const stamp = stampOf(source);
    this.built.set(source, { stamp });
    const options = {
      ...compileOptions(flags),
      strict: flags.strict,
      static: flags.link === 'static',
    };
    const { library, metadata, warnings, note } = await buildKernel(source, flags.outDir, options);
    this.built.set(source, { stamp, metadata });
    printWarnings(warnings);
    if (note) console.error(note);
    console.log(`Built ${shown(library)}`);
  }
}

function stampOf(path: string): string {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  return stats ? `${stats.ino} ${stats.ctimeNs} ${stats.size}` : '';
}
