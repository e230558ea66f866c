import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Option, type Command } from 'commander';
import { EaError, failure, type Diagnostic } from '../model/diagnostic';
import { forAll } from '../model/for-all';
import { LINKS, type Link } from '../model/linking';
import type { Module } from '../model/module';
import { archiveFileName, type Platform } from '../model/platform';
import { generateBindings } from '../print/bindings';
import type { GeneratedFile } from '../print/language';
import { isGenerated } from '../print/wording';
import { asOutput, pathBetween } from '../toolchain/bind';
import { platformsEmbeddedBy } from '../toolchain/embedded';
import { checkModuleNames } from '../toolchain/many';
import { readTextFile, shown, writeFiles } from '../toolchain/system/files';
import { originOf } from '../toolchain/linker/binaries';
import { isHost, platformOfTriple } from '../toolchain/system/platform';
import { requireLinux } from '../toolchain/system/linux';
import { followArchives } from './archives';
import { embeddedFor, readBindInput, type BindInput } from './bind-input';
import { command, printWarnings } from './command';
import {
  findPlugins,
  KNOWN_FLAGS,
  loadPlugin,
  type InstalledPlugin,
  type LoadedPlugin,
} from './plugins';

export interface BindFlags {
  readonly outDir: string;
  readonly native?: boolean;
  readonly link: Link;
  readonly strict?: boolean;
  readonly force?: boolean;
}

export function bindCommand(): Command {
  const self = command('ea bind').argument('<file...>', '.ea files, or .ea.json files');
  const chosenPlugins = addBindFlags(self);
  return self.action((paths: string[], flags: BindFlags) =>
    bind(paths, chosenPlugins().load(), flags),
  );
}

export interface ChosenPlugins {
  /** Loads them, if that has not been done. */
  readonly load: () => readonly LoadedPlugin[];
}

/** Adds a flag for each language. Returns those, and how to get the plugins that they choose. */
export function addLanguageFlags(
  self: Command,
  verb = 'bind',
): {
  all: string[];
  chosen: () => InstalledPlugin[];
} {
  const installed = findPlugins();
  const flags = [...new Set([...Object.keys(KNOWN_FLAGS), ...installed.keys()])].map((flag) => {
    const manifest = installed.get(flag)?.manifest;
    const help = manifest
      ? `${verb} with ${manifest.name ?? flag}`
      : `needs ${KNOWN_FLAGS[flag] ?? ''}`;
    const option = new Option(`--${flag}`, help);
    self.addOption(option);
    return { flag, key: option.attributeName() };
  });

  const find = (flag: string): InstalledPlugin => {
    const plugin = installed.get(flag);
    if (plugin) return plugin;
    throw failure(`--${flag} needs the package \`${KNOWN_FLAGS[flag] ?? ''}\``, {
      hint: 'install it beside @ea/core',
    });
  };
  return {
    all: flags.map(({ flag }) => `--${flag}`),
    chosen: () => flags.filter(({ key }) => self.getOptionValue(key)).map(({ flag }) => find(flag)),
  };
}

/** Adds the options of every command that binds. Returns how to get the plugins that they choose. */
export function addBindFlags(self: Command): () => ChosenPlugins {
  const { all, chosen } = addLanguageFlags(self);
  self
    .option('--out-dir <folder>', 'where to write the bindings', '.')
    .option('--native', "also build the language's compiled fast path")
    .addOption(
      new Option('--link <how>', 'load the library as the program runs, or link its archive')
        .choices(LINKS)
        .default('dynamic'),
    )
    .option('--strict', 'turn warnings into errors')
    .option('--force', 'overwrite files that were not generated');

  return () => {
    const given = self.opts<BindFlags>();
    const plugins = chosen();
    let loaded: LoadedPlugin[] | undefined;
    const load = (): LoadedPlugin[] =>
      (loaded ??= plugins.map((each) => loadPlugin(each, given.native)));
    if (plugins.length === 0) {
      self.error(`error: name a language: ${all.join(', ')}`);
    }
    if (given.native && !load().some(({ buildNative }) => buildNative)) {
      self.error('error: --native was given, but no chosen language has a compiled fast path');
    }
    if (given.link === 'static' && !load().some(({ language }) => language.linksStatically)) {
      self.error('error: --link=static was given, but no chosen language links an archive');
    }
    return { load };
  };
}

async function bind(
  paths: readonly string[],
  plugins: readonly LoadedPlugin[],
  { outDir, native, link, strict, force }: BindFlags,
): Promise<void> {
  if (native) requireLinux('--native');
  checkModuleNames(paths);
  const inputs = await forAll(paths, readBindInput);
  const [libraryDirectory = '.', other] = new Set(
    inputs.map(({ folder }) => pathBetween(outDir, folder)),
  );
  if (other !== undefined) {
    throw failure('files that are bound together must have their metadata in one folder', {
      hint: 'compile them from one working folder, or bind them one by one',
    });
  }

  const languages = plugins.map(({ language }) => language);
  const embedded = await embeddedFor(inputs, platformsEmbeddedBy(languages));
  const { modules, files, warnings } = await generateBindings(
    inputs.map(({ reading }) => reading),
    languages,
    { libraryDirectory, native, link, strict, embedded },
  );
  if (!force) checkOwnership(outDir, files);
  writeFiles(outDir, files.map(asOutput));
  followArchives(outDir, files);
  printWarnings([
    ...warnings,
    ...(link === 'static' ? inputs.flatMap(missingArchive) : []),
    ...inputs.flatMap(({ note }) => note ?? []),
  ]);
  console.log(`Wrote ${listed(outDir, files)}`);
  if (!native) return;
  const [{ platform = platformOfTriple() } = {}] = inputs.map(({ folder, reading }) =>
    originOf(join(folder, reading.module.library)),
  );
  await buildFastPaths(modules, plugins, outDir, platform);
}

function listed(folder: string, files: readonly { readonly path: string }[]): string {
  return files.map(({ path }) => shown(join(folder, path))).join(', ');
}

/** For `--native`, once the bindings are written. */
export async function buildFastPaths(
  modules: readonly Module[],
  plugins: readonly LoadedPlugin[],
  folder: string,
  platform: Platform,
): Promise<void> {
  for (const { language, buildNative, buildNativeFor } of plugins) {
    const build = isHost(platform) ? buildNative : buildNativeFor?.(platform.triple);
    if (buildNative && !build) {
      console.error(
        `note: the ${language.name} fast path ${platform.libc === 'glibc' ? `can be built only on ${platform.architecture} itself` : `cannot be built for ${platform.name}`}, so it is skipped`,
      );
    }
    const built = (await build?.(modules, folder)) ?? [];
    writeFiles(folder, built);
    if (built.length > 0) console.log(`Built ${listed(folder, built)}`);
  }
}

function missingArchive({ reading, folder }: BindInput): Diagnostic[] {
  const archive = join(folder, archiveFileName(reading.module.library));
  if (existsSync(archive)) return [];
  const [message, hint] = [
    'there is no such archive yet',
    'compile the kernel with `--lib --static`',
  ];
  return [{ severity: 'warning', file: shown(archive), message, hint }];
}

export function checkOwnership(folder: string, files: readonly GeneratedFile[]): void {
  const refusals = files.flatMap(({ path, text }): Diagnostic[] => {
    if (!existsSync(join(folder, path))) return [];
    const existing = readTextFile(join(folder, path));
    if (existing.text === text || isGenerated(existing.text)) return [];
    const message = 'this file was not generated by `ea bind`, so it is not overwritten';
    const hint = 'choose another folder with --out-dir, or pass --force';
    return [{ severity: 'error', file: existing.name, message, hint }];
  });
  if (refusals.length > 0) throw new EaError(refusals);
}
