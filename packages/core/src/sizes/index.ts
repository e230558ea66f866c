import { placeIn, type TextFile } from '../model/diagnostic';
import { formatCondition, type Export, type Param } from '../model/module';
import { withFingerprint } from '../model/write-metadata';
import { readSource, type SourceOptions, type SourceReading } from '../source/read-source';
import { programOf } from '../body/program';
import { proveExport, type Proof } from './prove-export';
import type { Verdict } from './verdicts';

/** Reads a `.ea` file, and adds the sizes that its bodies prove. It throws as `readSource` does. */
export function readAndProve(file: TextFile, options: SourceOptions): SourceReading {
  const reading = readSource(file, options);
  const { module, declarations, diagnostics } = reading;
  if (diagnostics.some(({ severity }) => severity === 'error')) return reading;

  const program = programOf(declarations, module.structs);
  const proofs = new Map(module.exports.map((each) => [each.name, proveExport(program, each)]));
  const exports = module.exports.map((each) => withProof(each, proofs.get(each.name)));
  const place = placeIn(file);
  return {
    ...reading,
    module: withFingerprint({ ...module, exports }),
    whyUnproven: (exported, param) => {
      const verdict = proofs.get(exported)?.verdicts.get(param);
      if (verdict?.kind !== 'unproven') return undefined;
      const { reason, span, remedy } = verdict;
      const line = place({ severity: 'warning', message: reason }, span).excerpt?.line;
      return {
        reason: line ? `on line ${line}, ${reason}` : reason,
        remedy: remedy && formatCondition(remedy),
      };
    },
  };
}

function withProof(exported: Export, proof: Proof | undefined): Export {
  const params = exported.params.map((each) => withVerdict(each, proof?.verdicts.get(each.name)));
  return { ...exported, params, limits: proof?.limits.length ? proof.limits : undefined };
}

function withVerdict(param: Param, verdict: Verdict | undefined): Param {
  if (verdict?.kind === 'proven') {
    const filled = verdict.filled || undefined;
    return { ...param, size: { ...param.size, proven: verdict.elements, filled } };
  }
  return verdict?.data && !param.size && !param.out
    ? { ...param, size: { unknown: 'data' } }
    : param;
}
