import type { Reading } from '../model/build';
import { inOrder, isEaError, type Remark } from '../model/diagnostic';
import { isMetadata } from '../model/names';
import type { ReviewOptions } from '../plan/review';
import { generateModules } from '../print/bindings';
import type { Language } from '../print/language';
import { ONLY_EXPORTS, type SourceReading } from '../source/read-source';
import { compileThen, type CompileOptions } from './compiler/compile';
import { cpuNotes } from './cpu-notes';
import { optionsFor, platformsEmbeddedBy } from './embedded';
import { includedHelpers, isHelper } from './includes';
import { libraryOf } from './linker/link';
import { emitMetadata, loadMetadata, loadSourceToCompile, readSourceFile } from './modules';

export interface CheckOptions extends CompileOptions, ReviewOptions {
  /** Whose own objections to report too. */
  readonly languages?: readonly Language[];
  /** The folder that no included file may lie outside. */
  readonly workspace?: string;
}

/** All that a build of these `.ea` or `.ea.json` files would say, each once, and their notes. */
export async function checkFiles(
  paths: readonly string[],
  options: CheckOptions = {},
): Promise<Remark[]> {
  const all: Remark[] = [];
  // These are checked as part of what includes them.
  const included = includedHelpers(paths.filter((path) => !isMetadata(path)));
  for (const path of paths.filter((each) => !included.has(each))) {
    // A fault that names no file, such as a failed download, would only be met again.
    const canCompile = !all.some(({ severity, file }) => severity === 'error' && !file);
    const found = await orFaults(() => checkFile(path, options, canCompile));
    all.push(...inOrder(found));
  }
  return [...new Map(all.map((each) => [keyOf(each), each])).values()];
}

async function checkFile(
  path: string,
  options: CheckOptions,
  canCompile: boolean,
): Promise<Remark[]> {
  if (isMetadata(path)) return objectionsTo(loadMetadata(path), options);
  if (options.workspace) readSourceFile(path, options.workspace);
  const reading = loadSourceToCompile(path, options);
  if (isHelper(path)) return checkHelper(reading, options, canCompile);
  const isRead = reading.diagnostics.every(({ severity }) => severity !== 'error');
  const ofBuild = isRead && canCompile ? await remarksOfBuild(reading, options) : [];
  if (!ofBuild.some(({ severity, file }) => severity === 'error' && file)) {
    const platforms = isRead && canCompile ? platformsEmbeddedBy(options.languages ?? []) : [];
    for (const own of platforms.map((each) => optionsFor(each, options))) {
      ofBuild.push(...(await remarksOfBuild(loadSourceToCompile(path, own), own)));
    }
    return [...(await objectionsTo(reading, options)), ...ofBuild, ...(reading.notes ?? [])];
  }
  // A warning or a note about a body that does not compile is mostly an echo of that error.
  const objections = await objectionsTo(reading, { ...options, strict: false });
  return [...objections.filter(({ severity }) => severity === 'error'), ...ofBuild];
}

/** It is no module, so it may have no export, and no language has a say. */
async function checkHelper(
  { diagnostics, ...rest }: SourceReading,
  options: CheckOptions,
  canCompile: boolean,
): Promise<Remark[]> {
  const reading = { ...rest, diagnostics: diagnostics.filter(({ hint }) => hint !== ONLY_EXPORTS) };
  const ofRules = await objectionsTo(reading, { strict: options.strict });
  const isRead = ofRules.every(({ severity }) => severity !== 'error');
  return [...ofRules, ...(isRead && canCompile ? await remarksOfBuild(reading, options) : [])];
}

/** Those of the rules, and of the languages. */
async function objectionsTo(
  reading: Reading,
  { strict, languages = [] }: CheckOptions,
): Promise<Remark[]> {
  const ofRules = await orFaults(() => emitMetadata(reading, { strict }).warnings);
  if (languages.length === 0) return ofRules;
  const binding = generateModules([reading], languages, { libraryDirectory: '.', strict });
  return [...ofRules, ...(await orFaults(async () => (await binding).warnings))];
}

/** Only a whole build meets every error of the compiler, since what it is given may be mended. */
function remarksOfBuild(reading: SourceReading, options: CompileOptions): Promise<Remark[]> {
  return orFaults(() =>
    compileThen(reading, options, (job) => libraryOf(job).then(() => cpuNotes(reading, job))),
  );
}

/** What `work` returns, or else the errors that it throws. */
async function orFaults(
  work: () => readonly Remark[] | Promise<readonly Remark[]>,
): Promise<Remark[]> {
  try {
    return [...(await work())];
  } catch (error) {
    if (isEaError(error)) return [...error.diagnostics];
    throw error;
  }
}

function keyOf({ file, excerpt, message }: Remark): string {
  return JSON.stringify([file, excerpt?.line, excerpt?.column, message]);
}
