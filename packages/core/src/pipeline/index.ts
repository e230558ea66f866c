// From a source to its module: the driver of the readers, the prover and the rules.
import { capturesIn } from '../body/captures';
import { programOf } from '../body/program';
import { reachOf } from '../body/reach';
import { asNote, lineNamer, partAt, placeIn, type TextFile } from '../model/diagnostic';
import { hasTwin, type Export, type Module } from '../model/module';
import { withFingerprint } from '../model/write-metadata';
import { layOut } from '../plan/rules/layout';
import { proveExport } from '../sizes/prove-export';
import { readSource, type SourceOptions, type SourceReading } from '../source/read-source';
import { study, withProof } from './export';

/**
 * Reads a `.ea` file, and adds the sizes that its bodies prove and the guards that they need. It
 * throws as `readSource` does.
 */
export function readAndProve(file: TextFile, options: SourceOptions): SourceReading {
  const declared = readSource(file, options);
  const reading = { ...declared, diagnostics: [...declared.diagnostics, ...capturesIn(declared)] };
  const { module, diagnostics } = reading;
  if (diagnostics.some(({ severity }) => severity === 'error')) return withoutSizeFaults(reading);

  const setting = {
    program: programOf(reading),
    layouts: layOut(module.structs),
    text: file.text,
    guardsAll: options.guards === 'all',
    fastMath: reading.fastMath,
  };
  const studied = module.exports.map((each) => study(each, setting));
  const byName = new Map(studied.map((each) => [each.exported.name, each]));
  // By place, as the exports may share a helper.
  const warnings = new Map(
    studied.flatMap((each) => each.warnings).map((each) => [each.span.start, each]),
  );
  const [place, lineOf] = [placeIn(file), lineNamer(file)];
  const exports = studied.map(({ exported }) => exported);
  return {
    ...reading,
    module: withFingerprint({ ...module, exports, ...guardedFiles(reading, exports) }),
    diagnostics: [
      ...diagnostics,
      ...Array.from(warnings.values(), (each) =>
        place({ severity: 'warning', see: 'mends.md#what-gets-a-warning', ...each }, each.span),
      ),
      ...studied.flatMap(({ findings }) => findings).map(reading.locate),
    ],
    notes: studied
      .flatMap(({ notes }) => notes)
      .map((note) => asNote(note.span ? place(note, note.span) : reading.locate(note))),
    trusted: new Map(studied.map(({ exported, trusted }) => [exported.name, trusted])),
    whyUnproven: (exported, param) => {
      const obstacle = byName.get(exported)?.obstacles.get(param);
      if (!obstacle) return undefined;
      const { reason, span } = obstacle;
      return { reason: span ? `on ${lineOf(span)}, ${reason}` : reason };
    },
  };
}

/** The included files that twins have code from. No other is part of the interface. */
function guardedFiles(
  reading: SourceReading,
  exports: readonly Export[],
): Pick<Module, 'includes'> {
  const { file, declarations } = reading;
  if (!file.parts) return {};
  const reached = new Set(
    exports
      .filter(hasTwin)
      .flatMap(({ name }) => [...reachOf(programOf(reading), name).bodies.keys()]),
  );
  const paths = declarations
    .filter(({ kind, name }) => kind === 'function' && reached.has(name.text))
    .flatMap(({ name }) => partAt(file, name.start).path ?? []);
  return paths.length > 0 ? { includes: [...new Set(paths)].sort() } : {};
}

/**
 * A file that has errors is never bound, and an error may be why a body has no proof. So its exports
 * are taken as guarded, of which the rules ask no size. Only `@parallel` cannot be judged without.
 */
function withoutSizeFaults(reading: SourceReading): SourceReading {
  const program = programOf(reading);
  const exports = reading.module.exports.map((declared): Export => {
    const proven = declared.parallel
      ? withProof(declared, proveExport(program, declared))
      : declared;
    const judged = proven.params.every(({ type, size }) => type.kind !== 'pointer' || size?.proven);
    return { ...proven, guard: { calls: 'all' }, parallel: judged ? proven.parallel : undefined };
  });
  return { ...reading, module: { ...reading.module, exports } };
}
