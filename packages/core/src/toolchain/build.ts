import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Diagnostic, Note } from '../model/diagnostic';
import type { Module } from '../model/module';
import { FINGERPRINT_SYMBOL } from '../model/names';
import { archiveFileName } from '../model/platform';
import type { ReviewOptions } from '../plan/review';
import type { SourceReading } from '../source/read-source';
import { anticipate, compileThen, type CompileOptions } from './compiler/compile';
import { cpuNotes } from './cpu-notes';
import { libraryAndArchive, libraryOf } from './linker/link';
import { emitMetadata, loadSourceToCompile, skipNote } from './modules';
import { readBytes, writeFiles, type OutputFile } from './system/files';
import { chosenPlatform } from './system/platform';
import { together } from './system/run';

export interface BuildOptions extends CompileOptions, ReviewOptions {
  /** The library's file name, if not `lib<module>.so`. */
  readonly library?: string;
  /** Also write the archive for static linking. */
  readonly static?: boolean;
}

export interface BuiltKernel {
  readonly module: Module;
  /** The paths of the files. */
  readonly library: string;
  readonly metadata: string;
  readonly archive?: string;
  readonly warnings: readonly Diagnostic[];
  /** Present if the source is only for another architecture. */
  readonly note?: string;
  /** What is slower than it could be. */
  readonly notes?: readonly Note[];
}

/** Turns a `.ea` file into `lib<name>.so` and `<name>.ea.json` in `folder`. */
export async function buildKernel(
  source: string,
  folder: string,
  options: BuildOptions = {},
): Promise<BuiltKernel> {
  const { compile } = prepareKernel(source, folder, options);
  const { built, files } = await compile(() => Promise.resolve());
  writeFiles(folder, files);
  return built;
}

export interface PreparedKernel {
  readonly reading: SourceReading;
  /** `meanwhile` runs beside clang. */
  readonly compile: <Result>(meanwhile: () => Promise<Result>) => Promise<{
    /** What there is once the `files` are written to the folder. */
    readonly built: BuiltKernel;
    readonly files: OutputFile[];
    readonly result: Result;
  }>;
}

/** Reads and checks a source, for a caller with other work to do as it is compiled. */
export function prepareKernel(
  source: string,
  folder: string,
  options: BuildOptions,
): PreparedKernel {
  anticipate(options);
  const reading = loadSourceToCompile(source, options, options.library);
  const { module } = reading;
  const { file: metadata, warnings } = emitMetadata(reading, options);
  // An archive that is left from an earlier body would still link, as its interface is the same.
  const archive = join(folder, archiveFileName(module.library));
  const canLink = chosenPlatform(options).format !== 'wasm';
  const isWanted = canLink && (options.static === true || isOurs(archive));
  const compile: PreparedKernel['compile'] = (meanwhile) =>
    compileThen(reading, options, async (job) => {
      const linking = isWanted ? libraryAndArchive(job) : libraryOf(job).then((each) => [each]);
      const [binaries, result] = await together(linking, Promise.resolve().then(meanwhile));
      const notes = [...(reading.notes ?? []), ...cpuNotes(reading, job)];
      return { built: { ...built, notes }, files: [...binaries, metadata], result };
    });
  const built = {
    module,
    library: join(folder, module.library),
    metadata: join(folder, metadata.path),
    ...(isWanted && { archive }),
    warnings,
    note: skipNote(reading),
  };
  return { reading, compile };
}

function isOurs(archive: string): boolean {
  return existsSync(archive) && readBytes(archive).includes(FINGERPRINT_SYMBOL);
}
