// The libraries that go into a binding, as WebAssembly does into JavaScript's.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { choiceFor } from '../link/builds';
import type { Module } from '../model/module';
import { metadataFileName } from '../model/names';
import { libraryFileName, platformNamed } from '../model/platform';
import type { EmbeddedLibrary, GenerateOptions, Language } from '../print/language';
import { compileLibrary, type CompileOptions } from './compiler/compile';
import { loadMetadata, loadSourceToCompile } from './modules';
import { readBytes } from './system/files';

export type Embedded = NonNullable<GenerateOptions['embedded']>;

/** One module's, by platform. */
export type EmbeddedLibraries = ReadonlyMap<string, EmbeddedLibrary>;

export function platformsEmbeddedBy(languages: readonly Language[]): string[] {
  return [...new Set(languages.flatMap(({ embeds = [] }) => embeds))];
}

/** Of the options for the library itself, those that concern one that is embedded. */
export function optionsFor(platform: string, given: CompileOptions): CompileOptions {
  return { ...choiceFor(given, platformNamed(platform)), targetTriple: undefined };
}

/** Compiles a source for each of these platforms, and writes no file. */
export async function compileEmbedded(
  source: string,
  platforms: readonly string[],
  given: CompileOptions,
): Promise<EmbeddedLibraries> {
  const libraries = new Map<string, EmbeddedLibrary>();
  for (const name of platforms) {
    const options = optionsFor(name, given);
    const reading = loadSourceToCompile(source, options);
    const { content } = await compileLibrary(reading, options);
    libraries.set(name, { module: reading.module, content: Buffer.from(content) });
  }
  return libraries;
}

/** Reads the libraries that lie with their metadata in a folder for each platform. */
export function embeddedFrom(folderOf: (platform: string) => string): Embedded {
  return ({ name }, platform) => {
    const folder = folderOf(platform);
    const library = join(folder, libraryFileName(name, platformNamed(platform)));
    if (!existsSync(library)) return undefined;
    const { module } = loadMetadata(join(folder, metadataFileName(name)));
    return { module, content: readBytes(library) };
  };
}

/** Those in `folder` that were built for this very interface, whatever its metadata was written for. */
export function embeddedBeside(
  module: Module,
  folder: string,
  platforms: readonly string[],
): EmbeddedLibraries {
  const found = platforms.flatMap((platform) => {
    const library = join(folder, libraryFileName(module.name, platformNamed(platform)));
    const content = existsSync(library) ? readBytes(library) : undefined;
    const fits = module.fingerprint !== undefined && content?.includes(module.fingerprint);
    return content && fits ? [[platform, { module, content }] as const] : [];
  });
  return new Map(found);
}
