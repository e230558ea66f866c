// What a package is made from. The `package-` targets and `ea package` both hand it to the plugins.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isNative } from '../model/cpus';
import { failure, type Diagnostic } from '../model/diagnostic';
import { forAll } from '../model/for-all';
import type { Module } from '../model/module';
import { metadataFileName } from '../model/names';
import { platformNamed, platformOf, type Architecture, type Platform } from '../model/platform';
import { generateBindings } from '../print/bindings';
import type { GeneratedFile, GenerateOptions, Language } from '../print/language';
import { readBinary, type Binary } from './linker/binaries';
import { loadMetadata } from './modules';
import { readTextFile, shown, type OutputFile } from './system/files';
import { readJson, textAt } from './system/json';
import { FIRST_VERSION, VERSION_FILE } from './system/version';

export interface PackageOptions {
  readonly allowNative?: boolean;
  readonly version?: string;
  readonly description?: string;
  readonly license?: string;
}

export interface PackagedLibrary extends Binary, OutputFile {
  readonly module: string;
  readonly content: Buffer;
}

/** The libraries of one platform, found fit to leave this machine. */
export interface Shipment {
  readonly platform: Platform;
  /** Where a package keeps them apart from others: the platform's name, or `.` if none was named. */
  readonly place: string;
  /** Holds them, their archives, and the files of `metadata`. */
  readonly folder: string;
  readonly metadata: readonly string[];
  readonly modules: readonly Module[];
  readonly binaries: readonly PackagedLibrary[];
}

export interface PackageJob {
  readonly projectName: string;
  readonly projectRoot: string;
  /** Where a path in an option starts. */
  readonly workspaceRoot: string;
  /** Where the packages will be written. */
  readonly packages: string;
  /** From the options, or else the project's `package.json`. */
  readonly about: { readonly version: string } & Pick<PackageOptions, 'description' | 'license'>;
  /** The absolute paths of the files that the sources include. Only `ea package` gives them. */
  readonly included?: readonly string[];
  /** At least one. */
  readonly shipments: readonly Shipment[];
  /** The libraries of the platforms that the language `embeds`. */
  readonly embedded?: GenerateOptions['embedded'];
  /** The options of the language's `bind` target, such as `link`. */
  readonly bound: Readonly<Record<string, unknown>>;
  /** An empty folder to build in. */
  readonly scratch: string;
  readonly log: (message: string | Diagnostic) => void;
}

/** Makes a language's packages. A plugin exports one as `buildPackage` from its `./package` entry. */
export type Packager<Options = PackageOptions> = (
  options: Options,
  job: PackageJob,
) => Promise<readonly OutputFile[]>;

export function aboutOf(options: PackageOptions, projectRoot: string): PackageJob['about'] {
  const own = readJson(join(projectRoot, 'package.json'));
  return {
    version: options.version ?? textAt(own, 'version') ?? versionIn(projectRoot),
    description: options.description ?? textAt(own, 'description'),
    license: options.license ?? textAt(own, 'license'),
  };
}

function versionIn(projectRoot: string): string {
  const path = join(projectRoot, VERSION_FILE);
  return (existsSync(path) && readTextFile(path).text.trim()) || FIRST_VERSION;
}

/** Reads what was compiled into `folder`. */
export async function readShipment(
  folder: string,
  place: string,
  names: readonly string[],
  options: PackageOptions,
): Promise<Shipment> {
  const metadata = names.map((name) => join(folder, metadataFileName(name)));
  const modules = await forAll(metadata, (path) => loadMetadata(path).module);
  const binaries = await forAll(modules, ({ name, library }) =>
    readLibrary(name, folder, library, options),
  );
  const [first = 'linux-x64', other] = new Set(
    binaries.map((each) => each.platform ?? platformOf(each.architecture).name),
  );
  if (other) {
    throw failure(`these libraries are for both ${first} and ${other}`, { file: shown(folder) });
  }
  return { platform: platformNamed(first), place, folder, metadata, modules, binaries };
}

/** Those of a job that a program of some system can load. One command may also package WebAssembly. */
export function nativeShipments({ shipments }: PackageJob): Shipment[] {
  const native = shipments.filter(({ platform }) => platform.format !== 'wasm');
  if (native.length > 0) return native;
  throw failure('only JavaScript is packaged for `wasm`', { hint: 'name another platform too' });
}

/** The bindings of a shipment's modules. Their warnings were given as they were compiled. */
export async function bindingsOf(
  { metadata }: Shipment,
  language: Language,
  options: GenerateOptions,
): Promise<readonly GeneratedFile[]> {
  return (await generateBindings(await forAll(metadata, loadMetadata), [language], options)).files;
}

export function readLibrary(
  module: string,
  folder: string,
  path: string,
  { allowNative }: PackageOptions,
): PackagedLibrary {
  const file = join(folder, path);
  const binary = readBinary(file);
  if (!allowNative) checkIsPortable(binary, shown(file));
  return { ...binary, module, path, executable: true };
}

/** It asks the library, since an option may have changed after the build, or not have applied. */
function checkIsPortable({ cpus, architecture }: Binary, file: string): void {
  if (cpus && !isNative(cpus)) return;
  const hint = portableCpuHint(architecture);
  const see = 'packaging.md#choose-a-cpu-first';
  throw cpus
    ? failure('this was compiled for the `native` CPU, so it may not run on another machine', {
        file,
        hint,
        see,
      })
    : failure('this does not say which CPU it was compiled for, and the default is `native`', {
        file,
        hint: `compile it from source, and ${hint}`,
        see,
      });
}

/** With the baseline among its builds, a library runs everywhere, as PyPI asks of a wheel. */
function portableCpuHint(architecture: Architecture): string {
  const names = platformOf(architecture).portableCpus.map((each) => `"${each}"`);
  const cpu = names.length > 1 ? `[${names.join(', ')}]` : names.join();
  return `name the package's \`platforms\`, or set the \`cpu\` option of the \`compile\` target to \`${cpu}\`, which runs on every such machine and gives a wheel that PyPI accepts, or package it as it is with --allowNative`;
}

/** The files and folders at the top of a package's files, for a message. */
export function summaryOf(files: readonly OutputFile[]): string {
  return [...new Set(files.map(({ path }) => path.replace(/\/.*/, '/')))].join(', ');
}
