import { join } from 'node:path';
import type { Diagnostic } from '../model/diagnostic';
import type { Module } from '../model/module';
import type { ReviewOptions } from '../plan/review';
import { compileLibrary, type CompileOptions } from './compiler/compile';
import { compilerVersion } from './compiler/versions';
import { writeFiles } from './system/files';
import { emitMetadata, loadSourceFor } from './modules';

export interface BuildOptions extends CompileOptions, ReviewOptions {
  /** The library's file name, if not `lib<module>.so`. */
  readonly library?: string;
}

export interface BuiltKernel {
  readonly module: Module;
  /** The paths of the two files. */
  readonly library: string;
  readonly metadata: string;
  readonly warnings: readonly Diagnostic[];
}

/** Turns a `.ea` file into `lib<name>.so` and `<name>.ea.json` in `folder`. */
export async function buildKernel(
  source: string,
  folder: string,
  options: BuildOptions = {},
): Promise<BuiltKernel> {
  const reading = loadSourceFor(compilerVersion(options.compiler), source, options.library);
  const { file: metadata, warnings } = emitMetadata(reading, options);
  const library = await compileLibrary(reading, options);
  writeFiles(folder, [library, metadata]);
  return {
    module: reading.module,
    library: join(folder, library.path),
    metadata: join(folder, metadata.path),
    warnings,
  };
}
