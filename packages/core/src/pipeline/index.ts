import type { Obstacle } from '../analysis/verdict';
import { programOf } from '../body/program';
import { usesParam } from '../body/uses';
import { asNote, placeIn, type Diagnostic, type Note, type TextFile } from '../model/diagnostic';
import { withoutGuard, type Export, type Param } from '../model/module';
import { withFingerprint } from '../model/write-metadata';
import { waivesProof } from '../plan/rules/guards';
import { layOut } from '../plan/rules/layout';
import { idleLengths, type Uses } from '../plan/rules/misread-lengths';
import { supportOf } from '../plan/rules/support';
import { readSource, type SourceOptions, type SourceReading } from '../source/read-source';
import { guardOf, trustedSites } from './guard';
import { independenceOf, withClobbers } from './independence';
import { checkInplaceBody } from './inplace';
import { proveExport, type Proof } from '../sizes/prove-export';
import { reviewBody, type BodyWarning } from './review-body';
import { checkAxisOrder } from './shapes';
import type { PointerProof } from '../sizes/summary';

/**
 * Reads a `.ea` file, and adds the sizes that its bodies prove and the guards that they need. It
 * throws as `readSource` does.
 */
export function readAndProve(file: TextFile, options: SourceOptions): SourceReading {
  const reading = readSource(file, options);
  const { module, diagnostics } = reading;
  if (diagnostics.some(({ severity }) => severity === 'error')) return withoutSizeFaults(reading);

  const program = programOf(reading);
  const layouts = layOut(module.structs);
  const obstacles = new Map<string, Obstacle>();
  const trusted = new Map<string, ReadonlySet<string>>();
  // By place, as the exports may share a helper.
  const warnings = new Map<string, BodyWarning>();
  const place = placeIn(file);
  const doubts: Diagnostic[] = [];
  const notes: Note[] = [];
  const exports = module.exports.map((declared) => {
    const { name } = declared;
    const proof = proveExport(program, declared);
    for (const [param, each] of proof.pointers) {
      if (each.kind === 'unproven') obstacles.set(`${name} ${param}`, each);
    }
    const reviewed = reviewBody(program, withProof(declared, proof), proof);
    const { exported } = reviewed;
    for (const warning of reviewed.warnings) warnings.set(`${warning.span.start}`, warning);
    const unchecked = declared.guard?.missing === 'unchecked';
    const { guard, why } = guardOf(exported, proof, { program, layouts, unchecked }) ?? {};
    if (why) obstacles.set(`${name} `, why);
    if (guard && !guard.missing) trusted.set(name, trustedSites(proof));
    const ruled = { ...(waivesProof({ guard }) ? exported : withoutGuard(exported)), guard };

    const support = supportOf(ruled, layouts);
    if (support.kind !== 'full') return ruled;
    const uses: Uses = (...args) => usesParam(program, name, ...args);
    doubts.push(...idleLengths(support.bindable, uses).map(reading.locate));
    doubts.push(...checkAxisOrder(program, ruled).map(reading.locate));
    if (!unchecked) doubts.push(...checkInplaceBody(program, ruled).map(reading.locate));
    const { found, note } = independenceOf(program, support.bindable, file.text, unchecked);
    if (note) notes.push(asNote(note.span ? place(note, note.span) : reading.locate(note)));
    return withClobbers(program, { ...ruled, ...found });
  });

  return {
    ...reading,
    module: withFingerprint({ ...module, exports }),
    diagnostics: [
      ...diagnostics,
      ...Array.from(warnings.values(), (each) =>
        place({ severity: 'warning', see: 'mends.md#what-gets-a-warning', ...each }, each.span),
      ),
      ...doubts,
    ],
    notes,
    trusted,
    whyUnproven: (exported, param) => {
      const obstacle = obstacles.get(`${exported} ${param}`);
      if (!obstacle) return undefined;
      const { reason, span } = obstacle;
      const line = place({ severity: 'warning', message: reason }, span).excerpt?.line;
      return { reason: line ? `on line ${line}, ${reason}` : reason };
    },
  };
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

function withProof(exported: Export, proof: Proof): Export {
  const params = exported.params.map((each) => withSize(each, proof.pointers.get(each.name)));
  return { ...exported, params, limits: proof.limits.length > 0 ? proof.limits : undefined };
}

function withSize(param: Param, proof: PointerProof | undefined): Param {
  if (proof?.kind === 'proven') {
    const { elements: proven, filled, worstCase } = proof;
    return { ...param, size: { ...param.size, proven, filled: filled || undefined, worstCase } };
  }
  return proof?.data && !param.size && !param.out ? { ...param, size: { unknown: 'data' } } : param;
}
