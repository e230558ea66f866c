import { join } from 'node:path';
import { failure, quote } from '../model/diagnostic';
import { forAll } from '../model/for-all';
import { libraryFileName, platformNamed } from '../model/platform';
import {
  aboutOf,
  readLibrary,
  readShipment,
  summaryOf,
  type PackagedLibrary,
  type PackageJob,
  type PackageOptions,
  type Shipment,
} from '../toolchain/package';
import { inScratch, replaceFolder, shown, type OutputFile } from '../toolchain/system/files';
import { embeddedIn, languageWork, type LanguageTask } from './language';
import { platformFolder, platformTarget } from './layout';
import { optionsOf } from './siblings';
import type { Work } from './task';

export type { PackagedLibrary, PackageOptions };

export interface PlatformsOption {
  /** The platforms' names. With none, the package holds what `compile` has built. */
  readonly platforms?: readonly string[];
}

/** The work of a `package` executor, given the plugin's `Packager`. */
export function shippingWork<Options extends PackageOptions & PlatformsOption>(
  language: string,
  build: (options: Options, job: PackageJob, task: LanguageTask) => Promise<readonly OutputFile[]>,
): Work<Options> {
  return languageWork<Options>(language, async (options, task) => {
    const shipments = await shipmentsOf(options, task);
    const about = aboutOf(options, task.projectRoot);
    const bound = optionsOf(task, task.target.executor?.replace(/:\w+$/, ':bind') ?? '');
    await writePackages(task, (scratch) =>
      build(
        options,
        { ...task, shipments, about, bound, embedded: embeddedIn(task), scratch },
        task,
      ),
    );
  });
}

function shipmentsOf(
  options: PackageOptions & PlatformsOption,
  { modules, libraries, projectRoot, target }: LanguageTask,
): Promise<Shipment[]> {
  const names = modules.map(({ name }) => name);
  const platforms = [...new Set(options.platforms)];
  const waitsFor = (name: string): boolean => target.dependsOn?.includes(name) === true;
  const hint = "declare `platforms` in the target's options or a configuration";
  if (platforms.length === 0)
    return forAll([libraries], (each) => readShipment(each, '.', names, options));
  return forAll(platforms, (name) => {
    if (!waitsFor(platformTarget(platformNamed(name).name))) {
      throw failure(`no task before this one compiles for ${quote(name)}`, { hint });
    }
    return readShipment(join(projectRoot, platformFolder(name)), name, names, options);
  });
}

export interface PackageTask extends LanguageTask {
  /** Each module's library, found fit to leave this machine. */
  readonly binaries: readonly PackagedLibrary[];
  /** From the options, or else the project's `package.json`. */
  readonly about: { readonly version: string } & Pick<PackageOptions, 'description' | 'license'>;
  /** An empty folder to build in. */
  readonly scratch: string;
}

/** The work of a `package` executor for Linux alone. The files that `build` returns become its output. */
export function packageWork<Options extends PackageOptions>(
  language: string,
  build: (options: Options, task: PackageTask) => Promise<readonly OutputFile[]>,
): Work<Options> {
  return languageWork<Options>(language, async (options, task) => {
    const binaries = await forAll(task.modules, ({ name }) =>
      readLibrary(name, task.libraries, libraryFileName(name), options),
    );
    const about = aboutOf(options, task.projectRoot);
    await writePackages(task, (scratch) => build(options, { ...task, binaries, about, scratch }));
  });
}

async function writePackages(
  { packages, log }: LanguageTask,
  build: (scratch: string) => Promise<readonly OutputFile[]>,
): Promise<void> {
  const files = await inScratch(build);
  replaceFolder(packages, files);
  log(`Packaged ${summaryOf(files)} in ${shown(packages)}`);
}
