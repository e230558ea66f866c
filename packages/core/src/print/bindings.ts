// From modules to the files of their bindings, in any languages.
import type { Reading } from '../model/build';
import { quote, type Diagnostic, type Finding } from '../model/diagnostic';
import { forAll } from '../model/for-all';
import { hasTwin, type Module } from '../model/module';
import { FEATURES, planFor } from '../plan';
import { review, type ReviewOptions } from '../plan/review';
import { checkFeatures } from './features';
import { collectFiles } from './files';
import type { GeneratedFile, GenerateOptions, Language } from './language';

export interface Bindings {
  readonly modules: readonly Module[];
  readonly files: readonly GeneratedFile[];
  readonly warnings: readonly Diagnostic[];
  /** Those of `warnings` that a language gave, rather than the rules. */
  readonly languageWarnings: readonly Diagnostic[];
}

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
