import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { forAll } from '../model/for-all';
import type { Module } from '../model/module';
import type { ReviewOptions } from '../plan/review';
import { generateBindings, type Bindings } from '../print/bindings';
import type { GeneratedFile, GenerateOptions, Language } from '../print/language';
import { checkModuleNames } from './many';
import { loadMetadata } from './modules';
import { replaceFolder, writeFiles, type OutputFile } from './system/files';

export interface BindOptions extends Partial<GenerateOptions>, ReviewOptions {
  /** Removes all else from the folder, which the caller must own. */
  readonly exclusive?: boolean;
}

/**
 * Compiles a language's fast path from the sources that were printed into `folder`, and returns
 * its files. A plugin exports one as `buildNative` from its `./native` entry, for `ea bind --native`.
 */
export type NativeBuilder = (modules: readonly Module[], folder: string) => Promise<OutputFile[]>;

/** Binds `.ea.json` files into `folder`. Unless told otherwise, the libraries lie beside the first. */
export async function bindFiles(
  metadata: readonly string[],
  language: Language,
  folder: string,
  options: BindOptions = {},
): Promise<Bindings> {
  checkModuleNames(metadata);
  const libraries = dirname(metadata[0] ?? join(folder, 'none'));
  const bindings = await generateBindings(await forAll(metadata, loadMetadata), [language], {
    ...options,
    libraryDirectory: options.libraryDirectory ?? pathBetween(folder, libraries),
  });
  (options.exclusive ? replaceFolder : writeFiles)(folder, bindings.files.map(asOutput));
  return bindings;
}

/** Symbolic links are resolved first, as the system resolves them before it follows a `..`. */
export function pathBetween(from: string, to: string): string {
  return relative(physical(resolve(from)), physical(resolve(to))).replaceAll(sep, '/') || '.';
}

function physical(path: string): string {
  return existsSync(path) ? realpathSync(path) : join(physical(dirname(path)), basename(path));
}

export function asOutput({ path, text }: GeneratedFile): OutputFile {
  return { path, content: text };
}
