// One export, from its declaration to all that its body shows.
import { keepsWithinLines } from '../analysis/layout';
import type { Obstacle } from '../analysis/verdict';
import type { Program } from '../body/program';
import type { Finding, Span } from '../model/diagnostic';
import { withoutGuard, type Export, type Param } from '../model/module';
import { waivesProof } from '../plan/rules/guards';
import type { Layouts } from '../plan/rules/layout';
import { supportOf } from '../plan/rules/support';
import type { Proof } from '../sizes/prove-body';
import { proveExport } from '../sizes/prove-export';
import type { PointerProof } from '../sizes/summary';
import { withCounts } from './counts';
import { notesOfFastMath } from './fastmath';
import { guardOf, trustedSites } from './guard';
import { independenceOf, withClobbers } from './independence';
import { checkInplaceBody } from './inplace';
import { noteOfGuards } from './notes';
import { isOpenEnded } from './open-ended';
import { reviewBody, type BodyWarning } from './review-body';
import { reviewLengths } from './review-lengths';
import { checkAxisOrder } from './shapes';

/** What the exports of a file share. */
export interface Setting {
  readonly program: Program;
  readonly layouts: Layouts;
  readonly text: string;
  /** Whether checked calls are to trust no proof. */
  readonly guardsAll: boolean;
  /** The exports that have `@fastmath`. */
  readonly fastMath: ReadonlySet<string>;
}

export interface Studied {
  readonly exported: Export;
  /** By pointer, why it has no proof. The empty name has what else may go wrong. */
  readonly obstacles: ReadonlyMap<string, Obstacle>;
  /** What its twin need not test. */
  readonly trusted: ReadonlySet<string>;
  readonly warnings: readonly BodyWarning[];
  readonly findings: readonly Finding[];
  readonly notes: readonly (Finding & { readonly span?: Span })[];
}

export function study(declared: Export, setting: Setting): Studied {
  const { program, layouts, text, guardsAll } = setting;
  const proof = proveExport(program, declared);
  const { exported: reviewed, warnings } = reviewBody(program, withProof(declared, proof), proof);
  const unchecked = declared.guard?.missing === 'unchecked';
  const { guard, why } = guardOf(reviewed, proof, { ...setting, unchecked }) ?? {};
  const ruled = { ...(waivesProof({ guard }) ? reviewed : withoutGuard(reviewed)), guard };

  const obstacles = new Map<string, Obstacle>(why && [['', why]]);
  for (const [name, each] of proof.pointers)
    if (each.kind === 'unproven') obstacles.set(name, each);
  const trusted = guardsAll ? new Set<string>() : trustedSites(proof);
  const support = supportOf(ruled, layouts);
  if (support.kind !== 'full') {
    return { exported: ruled, obstacles, trusted, warnings, findings: [], notes: [] };
  }

  const bindable = withCounts(program, support.bindable, proof);
  const findings = [
    ...reviewLengths(program, bindable, proof),
    ...checkAxisOrder(program, ruled),
    ...(unchecked ? [] : checkInplaceBody(program, ruled)),
  ];
  const { found, note = [] } = independenceOf(program, bindable, text, unchecked);
  const isSlow = guard?.calls === 'all' && !guard.missing && !guardsAll;
  const ofFloats = setting.fastMath.has(declared.name)
    ? []
    : notesOfFastMath(program, declared.name);
  const notes = [isSlow ? noteOfGuards(declared, proof) : [], note, ofFloats].flat();
  const params = ruled.params.map((param, index) => {
    const size = bindable.params[index]?.size;
    if (guardsAll) return { ...param, size: size?.filled ? { ...size, filled: undefined } : size };
    const withinLines =
      param.stride && size?.proven && keepsWithinLines(program, declared, param, proof.verdicts);
    return { ...param, size: withinLines ? { ...size, withinLines } : size };
  });
  const openEnded = isOpenEnded(program, declared.name);
  const exported = withClobbers(program, {
    ...ruled,
    ...found,
    ...(openEnded && { openEnded }),
    params,
  });
  return { exported, obstacles, trusted, warnings, findings, notes };
}

export function withProof(exported: Export, proof: Proof): Export {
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
