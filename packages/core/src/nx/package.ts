import { join } from 'node:path';
import { isNative } from '../model/cpus';
import { failure } from '../model/diagnostic';
import { forAll } from '../model/for-all';
import { libraryFileName } from '../model/platform';
import { readBinary, type Binary } from '../toolchain/linker/binaries';
import { inScratch, replaceFolder, shown, type OutputFile } from '../toolchain/system/files';
import { readJson, textAt } from './inference/json';
import { languageWork, type LanguageTask } from './language';
import { portableCpuHint } from './portable';
import type { Work } from './task';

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

export interface PackageTask extends LanguageTask {
  /** Each module's library, found fit to leave this machine. */
  readonly binaries: readonly PackagedLibrary[];
  /** From the options, or else the project's `package.json`. */
  readonly about: { readonly version: string } & Pick<PackageOptions, 'description' | 'license'>;
  /** An empty folder to build in. */
  readonly scratch: string;
}

/** The work of a `package` executor. The files that `build` returns become its output. */
export function packageWork<Options extends PackageOptions>(
  language: string,
  build: (options: Options, task: PackageTask) => Promise<readonly OutputFile[]>,
): Work<Options> {
  return languageWork<Options>(language, async (options, task) => {
    const binaries = await forAll(task.modules, ({ name }) => libraryOf(name, options, task));
    const own = readJson(join(task.projectRoot, 'package.json'));
    const about = {
      version: options.version ?? textAt(own, 'version') ?? '0.1.0',
      description: options.description ?? textAt(own, 'description'),
      license: options.license ?? textAt(own, 'license'),
    };
    const files = await inScratch((scratch) =>
      build(options, { ...task, binaries, about, scratch }),
    );
    replaceFolder(task.packages, files);
    const names = new Set(files.map(({ path }) => path.replace(/\/.*/, '/')));
    task.log(`Packaged ${[...names].join(', ')} in ${shown(task.packages)}`);
  });
}

function libraryOf(module: string, options: PackageOptions, task: LanguageTask): PackagedLibrary {
  const path = libraryFileName(module);
  const file = join(task.libraries, path);
  const binary = readBinary(file);
  if (!options.allowNative) checkIsPortable(binary, shown(file));
  return { ...binary, module, path, executable: true };
}

/** It asks the library, since an option may have changed after the build, or not have applied. */
function checkIsPortable({ cpus, architecture }: Binary, file: string): void {
  if (cpus && !isNative(cpus)) return;
  const hint = portableCpuHint(architecture);
  throw cpus
    ? failure('this was compiled for the `native` CPU, so it may not run on another machine', {
        file,
        hint,
        see: 'packaging.md#choose-a-cpu-first',
      })
    : failure('this does not say which CPU it was compiled for, and the default is `native`', {
        file,
        hint: `compile it from source, and ${hint}`,
        see: 'packaging.md#choose-a-cpu-first',
      });
}
