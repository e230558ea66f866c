import type { Obstacle } from '../analysis/verdict';
import { siteOf } from '../body/operations';
import type { Program } from '../body/program';
import { reachOf } from '../body/reach';
import type { Term } from '../body/syntax';
import type { Export, Guard } from '../model/module';
import { canOutrunProof } from '../plan/rules/guards';
import type { Layouts } from '../plan/rules/layout';
import { supportOf } from '../plan/rules/support';
import type { Proof } from '../sizes/prove-body';

export interface GuardContext {
  readonly program: Program;
  readonly layouts: Layouts;
  /** Whether the author has marked the export `@unchecked`. */
  readonly unchecked: boolean;
  /** Whether every call is to be guarded, whatever is proven or marked. */
  readonly guardsAll: boolean;
}

/** Which calls of an export its proof does not cover, if any, and why: what cannot be read first. */
export function guardOf(
  exported: Export,
  proof: Proof,
  { program, layouts, unchecked, guardsAll }: GuardContext,
): { guard: Guard; why?: Obstacle } | undefined {
  const support = supportOf(exported, layouts);
  if (support.kind !== 'full') return undefined;
  const { risky, recursive, unread } = reachOf(program, exported.name);
  if (guardsAll && (risky || recursive.size > 0)) {
    const why = unread ? { reason: unread.message, span: unread.span } : proof.hazard;
    return { guard: { calls: 'all', ...(unread && { missing: 'unread' }) }, why };
  }
  const unproven = exported.params.some(
    ({ type, size }) => type.kind === 'pointer' && !size?.proven,
  );
  const calls = unproven || proof.hazard ? 'all' : 'some';
  const fallback = { ...support.bindable, guard: { calls } } as const;
  if (calls === 'some' && !canOutrunProof(fallback, proof.waivable)) return undefined;
  if (unchecked) return { guard: { calls, missing: 'unchecked' }, why: proof.hazard };
  if (!unread) return { guard: { calls }, why: proof.hazard };
  // With no twin to take them, the calls that a proof does not cover are refused.
  const why = { reason: unread.message, span: unread.span };
  return calls === 'all' ? { guard: { calls, missing: 'unread' }, why } : undefined;
}

/**
 * The accesses, divisions, lanes and shifts that a twin need not test: those whose proof rests only on what a
 * wrapper refuses beforehand. A twin also takes the calls that break a limit or a worst case.
 */
export function trustedSites({ limits, pointers, verdicts }: Proof): Set<string> {
  if (limits.length > 0) return new Set();
  const isExact = (param: string): boolean => {
    const proof = pointers.get(param);
    return proof?.kind === 'proven' && !proof.worstCase;
  };
  const [trusted, others] = [new Set<Term>(), new Set<object | undefined>()];
  for (const verdict of verdicts) {
    if (verdict.kind === 'unbounded') others.add(verdict.obstacle.span);
    else if (verdict.kind === 'hazard') others.add(verdict.site);
    else if (verdict.kind === 'defined' || isExact(verdict.param)) trusted.add(verdict.site);
    else others.add(verdict.site);
  }
  return new Set([...trusted].filter((site) => !others.has(site)).map(siteOf));
}
