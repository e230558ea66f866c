import type { ExportPlan, ModulePlan, Signature } from './plan';

/** A C function of the library: an export, or its twin. */
export interface RawFunction {
  readonly symbol: string;
  readonly signature: Signature;
  readonly exported: ExportPlan;
  readonly isTwin: boolean;
}

/** All that a binding takes from its library: the exports, and then the twins. */
export function rawFunctionsOf({ exports }: ModulePlan): RawFunction[] {
  const twins = exports.flatMap((exported) => {
    if (exported.kind !== 'call' || !exported.twin) return [];
    const { symbol, signature } = exported.twin;
    return { symbol, signature, exported, isTwin: true };
  });
  const own = exports.map((exported) => {
    return { symbol: exported.name, signature: exported.signature, exported, isTwin: false };
  });
  return [...own, ...twins];
}
