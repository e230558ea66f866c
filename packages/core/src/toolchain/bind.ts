import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import type { Reading } from '../model/build';
import { quote, type Diagnostic, type Finding } from '../model/diagnostic';
import { hasTwin, type Module } from '../model/module';
import { FEATURES, planFor } from '../plan';
import { review, type ReviewOptions } from '../plan/review';
import { checkFeatures } from '../print/features';
import { collectFiles } from '../print/files';
import type { GeneratedFile, GenerateOptions, Language } from '../print/language';
import { replaceFolder, writeFiles, type OutputFile } from './system/files';
import { checkModuleNames, forAll } from './many';
import { loadMetadata } from './modules';

export interface Bindings {
  readonly modules: readonly Module[];
  readonly files: readonly GeneratedFile[];
  readonly warnings: readonly Diagnostic[];
  /** Those of `warnings` that a language gave, rather than the rules. */
  readonly languageWarnings: readonly Diagnostic[];
}

export interface BindOptions extends Partial<GenerateOptions>, ReviewOptions {
  /** Removes all else from the folder, which the caller must own. */
  readonly exclusive?: boolean;
}

/**
 * Compiles a language's fast path from the sources that were printed into `folder`, and returns
 * its files. A plugin exports one as `buildNative` from its `./native` entry, for `ea bind --native`.
 */
export type NativeBuilder = (modules: readonly Module[], folder: string) => Promise<OutputFile[]>;

/** Prints the bindings of one output folder. Throws, with every fault, if a module has any. */
export async function generateBindings(
  readings: readonly Reading[],
  languages: readonly Language[],
  options: GenerateOptions & ReviewOptions,
): Promise<Bindings> {
  const bindings = await generateModules(readings, languages, options);
  const shared = assemble(bindings.modules, languages, options);
  return { ...bindings, files: collectFiles([...bindings.files, ...shared]) };
}

/** The files that are about all the modules of a folder, such as a crate's manifest. */
export function assemble(
  modules: readonly Module[],
  languages: readonly Language[],
  options: GenerateOptions,
): GeneratedFile[] {
  return languages.flatMap((language) => language.assemble?.(modules, options) ?? []);
}

/** All the other files. */
export async function generateModules(
  readings: readonly Reading[],
  languages: readonly Language[],
  options: GenerateOptions & ReviewOptions,
): Promise<Bindings> {
  const ofPlugins = languages.flatMap(checkFeatures);
  const languageWarnings = [...ofPlugins];
  const features = FEATURES.filter((each) =>
    languages.every((one) => one.features?.includes(each)),
  );
  const warnings = await forAll(readings, (reading) => {
    const own = languages.flatMap((each) => [
      ...unguardedIn(each, reading.module),
      ...unlinkableIn(each, reading.module, options),
      ...(each.review?.(reading.module, options) ?? []),
    ]);
    languageWarnings.push(...own.map(reading.locate));
    return review(
      reading,
      [...planFor(reading.module, features, reading.whyUnproven).findings, ...own],
      options,
    );
  });
  const modules = readings.map(({ module }) => module);
  const files = languages.flatMap((language) =>
    modules.flatMap((module) => language.generate(module, options)),
  );
  const all = [...ofPlugins, ...warnings.flat()];
  return { modules, files: collectFiles(files), warnings: all, languageWarnings };
}

/** A printer that knows nothing of twins calls the export itself, proven or not. */
function unguardedIn({ name, features }: Language, { exports }: Module): Finding[] {
  if (features?.includes('guards')) return [];
  return exports
    .filter((each) => hasTwin(each) && each.guard?.calls === 'all')
    .map((each) => ({
      severity: 'warning',
      message: `${quote(each.name)} needs guards, which the ${name} binding lacks, so a call may crash`,
      hint: 'upgrade that plugin, or take the risk with `// @unchecked`',
      see: 'guards.md#what-is-not-guarded',
      export: each.name,
    }));
}

/** An archive's symbols hold the fingerprint, and only our own build makes either. */
function unlinkableIn(
  { linksStatically }: Language,
  { fingerprint }: Module,
  { link }: GenerateOptions,
): Finding[] {
  if (link !== 'static' || !linksStatically || fingerprint) return [];
  const message = 'this was built by the Eä compiler alone, so it has no archive to link';
  return [{ severity: 'error', message, hint: 'build it with `ea <file>.ea --lib --static`' }];
}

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
