import type { Reading } from '../model/build';
import { isEaError, type Remark } from '../model/diagnostic';
import { isMetadata } from '../model/names';
import type { ReviewOptions } from '../plan/review';
import { generateModules } from '../print/bindings';
import type { Language } from '../print/language';
import type { SourceReading } from '../source/read-source';
import { compileThen, type CompileOptions } from './compiler/compile';
import { cpuNotes } from './cpu-notes';
import { optionsFor, platformsEmbeddedBy } from './embedded';
import { libraryOf } from './linker/link';
import { emitMetadata, loadMetadata, loadSourceToCompile } from './modules';

export interface CheckOptions extends CompileOptions, ReviewOptions {
  /** Whose own objections to report too. */
  readonly languages?: readonly Language[];
}

/** All that a build of these `.ea` or `.ea.json` files would say, each once, and their notes. */
export async function checkFiles(
  paths: readonly string[],
  options: CheckOptions = {},
): Promise<Remark[]> {
  const all: Remark[] = [];
  for (const path of paths) {
    // A fault that names no file, such as a failed download, would only be met again.
    const canCompile = !all.some(({ severity, file }) => severity === 'error' && !file);
    const found = await orFaults(() => checkFile(path, options, canCompile));
    all.push(...found.toSorted((a, b) => (a.excerpt?.line ?? 0) - (b.excerpt?.line ?? 0)));
  }
  return [...new Map(all.map((each) => [keyOf(each), each])).values()];
}

async function checkFile(
  path: string,
  options: CheckOptions,
  canCompile: boolean,
): Promise<Remark[]> {
  if (isMetadata(path)) return objectionsTo(loadMetadata(path), options);
  const reading = loadSourceToCompile(path, options);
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
