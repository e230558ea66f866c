import { basename, join, resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { failure, formatDiagnostic, quote, type Diagnostic } from '../model/diagnostic';
import { forAll } from '../model/for-all';
import { LINKS, type Link } from '../model/linking';
import { isSource, moduleName } from '../model/names';
import { platformNamed, type Platform } from '../model/platform';
import { buildKernel } from '../toolchain/build';
import { choiceFor } from '../toolchain/compiler/compile';
import { embeddedFrom, platformsEmbeddedBy } from '../toolchain/embedded';
import { includedBy } from '../toolchain/includes';
import { checkModuleNames } from '../toolchain/many';
import {
  aboutOf,
  readShipment,
  summaryOf,
  type PackageOptions,
  type Shipment,
} from '../toolchain/package';
import { inScratch, shown } from '../toolchain/system/files';
import { requireLinux } from '../toolchain/system/linux';
import { chosenPlatform, findPlatform } from '../toolchain/system/platform';
import { addLanguageFlags } from './bind';
import { command } from './command';
import {
  compileOptions,
  PLATFORM_NAMES,
  withCompileFlags,
  type CompileFlags,
} from './compile-flags';
import { loadPackager, loadPlugin } from './plugins';
import { findModules } from './sources';
import { writePackages } from './write-packages';

interface PackageFlags extends CompileFlags, PackageOptions {
  readonly outDir: string;
  readonly name?: string;
  readonly link?: Link;
  readonly strict?: boolean;
}

export function packageCommand(): Command {
  const self = command('ea package').argument('<folder>', 'the folder to search for .ea files');
  withCompileFlags(self, [
    '<names>',
    `any of ${PLATFORM_NAMES}, with commas; by default this machine's`,
  ]);
  const { all, chosen } = addLanguageFlags(self, 'package');
  return self
    .option('--out-dir <folder>', 'where to write the packages', 'dist')
    .option('--name <name>', "the packages' name; by default the folder's")
    .option('--version <version>', "by default that in the folder's package.json, or 0.1.0")
    .option('--description <text>', 'one line about the packages')
    .option('--license <spdx>', 'their license')
    .addOption(
      new Option(
        '--link <how>',
        'carry libraries, or archives, as a crate does by default',
      ).choices(LINKS),
    )
    .option('--strict', 'turn warnings into errors')
    .action(async (folder: string, flags: PackageFlags) => {
      if (chosen().length === 0) self.error(`error: name a language: ${all.join(', ')}`);
      const packagers = chosen().map(loadPackager);
      requireLinux('compiling a kernel');
      if (isSource(folder)) {
        throw failure('a package is made from a folder', { file: shown(folder) });
      }
      const sources = findModules([folder], 'packaged');
      if (sources.length === 0) {
        throw failure('no file in this folder has an export', { file: shown(folder) });
      }
      checkModuleNames(sources);
      const projectRoot = resolve(folder);
      const projectName = flags.name ?? basename(projectRoot);
      const { link, version, description, license } = flags;
      const options = { link, version, description, license };
      const log = onceEach();
      const files = await inScratch(async (built) => {
        const shipOne = (platform: Platform): Promise<Shipment> =>
          ship(sources, join(built, platform.name), platform, flags, log);
        const platforms = platformsOf(flags);
        const shipments = await forAll(platforms, shipOne);
        const embeds = platformsEmbeddedBy(chosen().map((each) => loadPlugin(each).language));
        await forAll(
          embeds.map(platformNamed).filter((each) => !platforms.includes(each)),
          shipOne,
        );
        const job = {
          ...{ projectName, projectRoot, workspaceRoot: resolve('.'), log },
          packages: resolve(flags.outDir),
          included: [...new Set(sources.flatMap(includedBy))],
          about: aboutOf(options, projectRoot),
          bound: { link, package: flags.name?.includes('.') ? flags.name : true },
          shipments,
          embedded: embeddedFrom((platform) => join(built, platform)),
        };
        return forAll(packagers, (build) =>
          inScratch((scratch) => build(options, { ...job, scratch })),
        );
      });
      writePackages(flags.outDir, files.flat());
      console.log(`Packaged ${summaryOf(files.flat())} in ${shown(flags.outDir)}`);
    });
}

/** A triple will do for a name, as that is what other build tools have at hand. */
function platformsOf({ platform, targetTriple }: PackageFlags): Platform[] {
  if (platform === undefined) return [chosenPlatform({ targetTriple })];
  if (targetTriple !== undefined) {
    throw failure(
      `--target-triple cannot go with --platform, which takes ${quote(targetTriple)} too`,
    );
  }
  const names = platform.split(',').map((name) => name.trim());
  return [...new Set(names.map((name) => findPlatform(name) ?? platformNamed(name)))];
}

async function ship(
  sources: readonly string[],
  folder: string,
  platform: Platform,
  flags: PackageFlags,
  log: (message: string | Diagnostic) => void,
): Promise<Shipment> {
  const chosen = choiceFor({ ...compileOptions(flags), targetTriple: undefined }, platform);
  await forAll(sources, async (source) => {
    const built = await buildKernel(source, folder, {
      ...chosen,
      strict: flags.strict,
      static: true,
    });
    [...built.warnings, built.note ?? []].flat().forEach(log);
  });
  return readShipment(folder, platform.name, sources.map(moduleName), {});
}

/** Most that is to be said of a source is the same for each platform. */
function onceEach(): (message: string | Diagnostic) => void {
  const said = new Set<string>();
  return (message) => {
    const text = typeof message === 'string' ? message : formatDiagnostic(message);
    if (!said.has(text)) console.error(text);
    said.add(text);
  };
}
