import { existsSync, statSync } from 'node:fs';
import type { Reading } from '../model/build';
import { failure, type Diagnostic, type TextFile } from '../model/diagnostic';
import { LIMITS, SEE_LIMITS } from '../model/limits';
import { metadataFileName, moduleName } from '../model/names';
import { libraryFileName } from '../model/platform';
import { readMetadata } from '../model/read-metadata';
import { writeMetadata } from '../model/write-metadata';
import { readAndProve } from '../pipeline';
import { FEATURES, planFor } from '../plan';
import { review, type ReviewOptions } from '../plan/review';
import {
  isForOtherArchitecture,
  type SourceOptions,
  type SourceReading,
} from '../source/read-source';
import type { CompileOptions } from './compiler/compile';
import { compilerVersion } from './compiler/versions';
import { withIncludes } from './includes';
import { originOf } from './linker/binaries';
import { readTextFile, shown, type OutputFile } from './system/files';
import { hostArchitecture } from './system/host';
import { chosenPlatform, type PlatformChoice } from './system/platform';

/** Reads a `.ea` file for this machine's architecture, and for EA_COMPILER or the pinned compiler. */
export function loadSource(path: string, library?: string): SourceReading {
  return loadSourceFor(compilerVersion(), path, library);
}

/** The same, for one version of the compiler, such as `compilerVersion` gives. */
export function loadSourceFor(version: string, path: string, library?: string): SourceReading {
  return loadSourceAs(path, {
    architecture: hostArchitecture(),
    library,
    compilerVersion: version,
  });
}

/** The same, as `compile` would read it with these options. */
export function loadSourceToCompile(
  path: string,
  options: PlatformChoice & Pick<CompileOptions, 'compiler' | 'guards'>,
  library?: string,
): SourceReading {
  const platform = chosenPlatform(options);
  return loadSourceAs(path, {
    architecture: platform.architecture,
    library: library ?? libraryFileName(moduleName(path), platform),
    guards: options.guards,
    compilerVersion: compilerVersion(options.compiler),
  });
}

/** The same, as a library was compiled, as far as there is one that says. */
export function loadSourceOf(path: string, built: string, library?: string): SourceReading {
  const { platform, compiler = compilerVersion(), guards } = originOf(built);
  const architecture = platform?.architecture ?? hostArchitecture();
  return loadSourceAs(path, { architecture, library, guards, compilerVersion: compiler });
}

function loadSourceAs(path: string, options: SourceOptions): SourceReading {
  return readAndProve(readSourceFile(path), options);
}

/** A source's text, joined with all that it includes. Given a `workspace`, none may lie outside it. */
export function readSourceFile(path: string, workspace?: string): TextFile {
  return withIncludes(readInput(path, LIMITS.sourceBytes), path, workspace);
}

/** What to tell the user of a source that is not compiled, if it is not. */
export function skipNote(reading: SourceReading): string | undefined {
  if (!isForOtherArchitecture(reading)) return undefined;
  return `note: ${reading.file.name} has no export for ${reading.architecture}, so it is skipped, and its module is empty`;
}

export function loadMetadata(path: string): Reading {
  return readMetadata(readInput(path, LIMITS.metadataBytes));
}

/** Reads a file of the user's, unless it is too large, or is a device or a pipe that may not end. */
export function readInput(path: string, limit: number): TextFile {
  // Whatever keeps it from being looked at will also keep it from being read, with a clear error.
  const stats = existsSync(path) ? statSync(path) : undefined;
  if (stats && !stats.isFile()) throw failure('this is not a regular file', { file: shown(path) });
  checkSize(shown(path), stats?.size ?? 0, limit);
  return readTextFile(path);
}

function checkSize(file: string, bytes: number, limit: number): void {
  if (bytes <= limit) return;
  const message = `the file has ${bytes} bytes, and the limit is ${limit / 2 ** 20} MiB`;
  throw failure(message, { file, hint: 'split it into several modules', ...SEE_LIMITS });
}

/** The `.ea.json` of a module that passes the rules, and the warnings that they gave. */
export function emitMetadata(
  reading: Reading,
  options: ReviewOptions = {},
): { file: OutputFile; warnings: Diagnostic[] } {
  const { module } = reading;
  const warnings = review(
    reading,
    planFor(module, FEATURES, reading.whyUnproven).findings,
    options,
  );
  const file = { path: metadataFileName(module.name), content: writeMetadata(module) };
  // What is written must open again.
  checkSize(file.path, Buffer.byteLength(file.content), LIMITS.metadataBytes);
  return { file, warnings };
}
