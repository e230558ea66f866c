import { accessOf } from '../body/operations';
import { programOf, type Program } from '../body/program';
import { reachOf } from '../body/reach';
import { termsIn } from '../body/traverse';
import { failure } from '../model/diagnostic';
import { dialectOf } from '../model/dialect';
import type { SourceReading } from '../source/read-source';
import { readAndProve } from '.';

/**
 * The reading to compile with that version. Its module stays, since bindings may have been made from
 * it. If that version would give other proofs, every export is written anew to mean what was proven.
 */
export function forVersion(reading: SourceReading, version: string): SourceReading {
  const { file, module, dialect, trusted } = reading;
  if (version === dialect.version) return reading;
  if (!trusted) return { ...reading, dialect: dialectOf(version) };
  const options = {
    architecture: reading.architecture,
    library: module.library,
    guards: reading.guards,
    compilerVersion: version,
  };
  const again = readAndProve(file, options);
  if (again.module.fingerprint === module.fingerprint) return again;

  const proven = programOf(reading);
  const held = {
    ...reading,
    dialect: { ...again.dialect, ownFirst: dialect.ownFirst },
    provenFor: dialect,
  };
  const keepsWidths = ({ name }: { name: string }): boolean =>
    reachOf(proven, name).unread !== undefined ||
    widthsOf(proven, name) === widthsOf(programOf(held), name);
  if (module.exports.every(keepsWidths)) return held;
  throw failure(`what was proven for compiler ${dialect.version} does not hold for ${version}`, {
    file: file.name,
    hint: 'read it with `loadSourceFor` and the `compilerVersion` of that compiler',
  });
}

/** The lanes of each access. A few intrinsics have changed their width, which no rewriting undoes. */
function widthsOf(program: Program, name: string): string {
  return [...reachOf(program, name).bodies.values()]
    .flatMap(({ statements }) => termsIn(statements))
    .flatMap((term) => accessOf(term)?.vector?.shape?.lanes ?? [])
    .join();
}
