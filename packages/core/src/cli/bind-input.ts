import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Reading } from '../model/build';
import { asNote, EaError, failure, type Diagnostic, type Note } from '../model/diagnostic';
import { forAll } from '../model/for-all';
import { LIMITS } from '../model/limits';
import { hasTwin, withoutGuard, type Export, type Module } from '../model/module';
import { isMetadata, lastPart, metadataFileName, moduleName } from '../model/names';
import { readDocument } from '../model/read-metadata';
import { declaredInterface } from '../model/write-metadata';
import { review } from '../plan/review';
import { unmendedIn } from '../rewrite/mend/unmended';
import { crossCheck } from '../source/cross-check';
import type { SourceReading } from '../source/read-source';
import { compileEmbedded, embeddedBeside, type Embedded } from '../toolchain/embedded';
import { compilerOf, originOf } from '../toolchain/linker/binaries';
import { loadMetadata, loadSourceOf, readInput } from '../toolchain/modules';
import { readBytes, shown } from '../toolchain/system/files';

export interface BindInput {
  readonly reading: Reading;
  /** The folder of the metadata, where its library is expected too. */
  readonly folder: string;
  readonly note?: Note;
  /** The path of its source, if that was what was named. */
  readonly source?: string;
}

/** A source is compiled for those platforms. Metadata has the libraries that lie beside it. */
export async function embeddedFor(
  inputs: readonly BindInput[],
  platforms: readonly string[],
): Promise<Embedded | undefined> {
  if (platforms.length === 0) return undefined;
  const found = await forAll(inputs, async ({ reading: { module }, folder, source }) => {
    const { guards } = originOf(join(folder, module.library));
    const libraries =
      source === undefined
        ? embeddedBeside(module, folder, platforms)
        : await compileEmbedded(source, platforms, { guards });
    return [module.name, libraries] as const;
  });
  const byModule = new Map(found);
  return ({ name }, platform) => byModule.get(name)?.get(platform);
}

/**
 * Reads an argument of `ea bind`. A source is bound from its own text, which says more than the
 * compiler's metadata, but only once that metadata shows that it is what was compiled.
 */
export function readBindInput(path: string): BindInput {
  if (isMetadata(path)) return { reading: loadMetadata(path), folder: dirname(path) };
  return { ...readSourceInput(path), source: path };
}

function readSourceInput(path: string): BindInput {
  const hint = `run \`ea ${shown(path)} --lib\``;
  const metadata = findMetadata(path, hint);
  const document = readDocument(readInput(metadata, LIMITS.metadataBytes));
  const library = lastPart(document.library);
  const built = join(dirname(metadata), library);
  const source = loadSourceOf(path, built, library);
  review(source, []);
  // A library that names its compiler has its mends.
  const unmended = existsSync(built) && !compilerOf(built) ? unmendedIn(source, hint) : [];

  const { fingerprint } = document;
  if (fingerprint === undefined) {
    const differences = crossCheck(source, document, `${hint} again`);
    if (differences.length > 0) throw new EaError(differences);
  } else if (fingerprint !== source.module.fingerprint) {
    const compiled = loadMetadata(metadata);
    if (declaresTheSame(compiled.module, source.module)) {
      return asCompiled(compiled, source, built, unmended, hint);
    }
    throw failure(`the interface has changed since \`${shown(metadata)}\` was written`, {
      file: shown(path),
      hint: `${hint} again`,
    });
  }
  // Only a library of ours has twins.
  const exports = source.module.exports.map((each) => (fingerprint ? each : withoutTwin(each)));
  return {
    reading: {
      ...source,
      diagnostics: [...source.diagnostics, ...unmended],
      module: { ...source.module, exports, fingerprint },
    },
    folder: dirname(metadata),
  };
}

function declaresTheSame(compiled: Module, source: Module): boolean {
  const waivesTheSame = source.exports.every(({ guard }, index) => {
    const before = compiled.exports[index]?.guard;
    return (
      !guard || !before || (guard.missing === 'unchecked') === (before.missing === 'unchecked')
    );
  });
  return waivesTheSame && declaredInterface(compiled) === declaredInterface(source);
}

/** Another release, or another body, gave other proofs. The library fits only its own. */
function asCompiled(
  compiled: Reading,
  source: SourceReading,
  library: string,
  unmended: readonly Diagnostic[],
  hint: string,
): BindInput {
  const isUnguarded = lacksGuards(compiled.module, source.module, library);
  const stale: Diagnostic = {
    severity: 'warning',
    message: `this is bound as it was compiled, with other proofs${isUnguarded ? ' and no guards' : ''}`,
    hint: `${hint} again`,
    see: isUnguarded ? 'guards.md#what-is-not-guarded' : 'metadata.md#compatibility',
    file: source.file.name,
  };
  const diagnostics = [...source.diagnostics, ...(isUnguarded ? [stale] : []), ...unmended];
  return {
    reading: { ...compiled, diagnostics },
    folder: dirname(library),
    note: isUnguarded ? undefined : asNote(stale),
  };
}

/** Whether the source needs guards, and was compiled before there were any. */
function lacksGuards(compiled: Module, source: Module, library: string): boolean {
  if (compiled.exports.some(({ guard }) => guard)) return false;
  const isOld = existsSync(library) && !compilerOf(library);
  const isUnproven = ({ params }: Export): boolean =>
    params.some(({ type, size }) => type.kind === 'pointer' && !size?.proven);
  return compiled.exports.some(
    (each, index) => hasTwin(source.exports[index] ?? {}) && (isOld || isUnproven(each)),
  );
}

function withoutTwin(exported: Export): Export {
  return hasTwin(exported) ? withoutGuard(exported) : exported;
}

function findMetadata(source: string, hint: string): string {
  const name = metadataFileName(moduleName(source));
  // The last is where the real compiler puts it.
  const found = [name, join(dirname(source), name), `${source}.json`].find((each) =>
    existsSync(each),
  );
  if (found) return found;
  // A mistyped source is the likelier cause, and gets its own message.
  readBytes(source);
  // One that lies elsewhere may be of another build, or of another source, so the user chooses.
  const elsewhere = filesBelow('.', name, 3).map((each) => `\`${each}\``);
  throw failure(`there is no \`${name}\` in the working folder or beside this file`, {
    file: shown(source),
    hint:
      elsewhere.length > 0
        ? `pass ${elsewhere.slice(0, 5).join(' or ')} in its place, or ${hint} first`
        : `${hint} first; after \`-o\`, pass the \`${name}\` that is beside the library`,
  });
}

function filesBelow(folder: string, name: string, depth: number): string[] {
  if (depth === 0) return [];
  return foldersIn(folder).flatMap((each) => [
    ...(existsSync(join(each, name)) ? [join(each, name)] : []),
    ...filesBelow(each, name, depth - 1),
  ]);
}

function foldersIn(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isDirectory() && !/^(\.|node_modules$)/.test(entry.name))
      .map(({ name }) => join(folder, name))
      .sort();
  } catch {
    // It is only searched for a hint.
    return [];
  }
}
