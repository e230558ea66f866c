import type { Obstacle } from '../analysis/verdict';
import { programOf } from '../body/program';
import { placeIn, type TextFile } from '../model/diagnostic';
import { formatCondition, withoutGuard, type Export, type Param } from '../model/module';
import { withFingerprint } from '../model/write-metadata';
import { waivesProof } from '../plan/rules/guards';
import { layOut } from '../plan/rules/layout';
import { readSource, type SourceOptions, type SourceReading } from '../source/read-source';
import { guardOf, trustedSites } from './guard';
import { proveExport, type Proof } from './prove-export';
import { reviewBody, type BodyWarning } from './review-body';
import type { PointerProof } from './summary';

/**
 * Reads a `.ea` file, and adds the sizes that its bodies prove and the guards that they need. It
 * throws as `readSource` does.
 */
export function readAndProve(file: TextFile, options: SourceOptions): SourceReading {
  const reading = readSource(file, options);
  const { module, diagnostics } = reading;
  if (diagnostics.some(({ severity }) => severity === 'error')) return reading;

  const program = programOf(reading);
  const layouts = layOut(module.structs);
  const obstacles = new Map<string, Obstacle>();
  const trusted = new Map<string, ReadonlySet<string>>();
  // By place, as the exports may share a helper.
  const warnings = new Map<string, BodyWarning>();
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
    return { ...(waivesProof({ guard }) ? exported : withoutGuard(exported)), guard };
  });

  const place = placeIn(file);
  return {
    ...reading,
    module: withFingerprint({ ...module, exports }),
    diagnostics: [
      ...diagnostics,
      ...Array.from(warnings.values(), (each) =>
        place({ severity: 'warning', ...each }, each.span),
      ),
    ],
    trusted,
    whyUnproven: (exported, param) => {
      const obstacle = obstacles.get(`${exported} ${param}`);
      if (!obstacle) return undefined;
      const { reason, span, remedy } = obstacle;
      const line = place({ severity: 'warning', message: reason }, span).excerpt?.line;
      return {
        reason: line ? `on line ${line}, ${reason}` : reason,
        remedy: remedy && formatCondition(remedy),
      };
    },
  };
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
