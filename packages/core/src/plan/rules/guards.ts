import { formatExpr, type Condition, type Export } from '../../model/module';
import { rulingOf } from './ruling';
import type { Bindable } from './support';

/** Whether a call that breaks a limit, or falls short of a worst case, is let through. */
export function waivesProof({ guard }: Pick<Export, 'guard'>): boolean {
  return guard !== undefined && guard.missing !== 'unread';
}

/** Whether a call of a wholly proven export can be valid, and yet outside what the proof covers. */
export function canOutrunProof(exported: Bindable, waivable: readonly Condition[]): boolean {
  const { collapses, sizes, outs } = rulingOf(exported);
  const isMet = ({ left, relation, right }: Condition): boolean =>
    relation === '>=' && formatExpr(right) === '0' && collapses.has(formatExpr(left));
  const arrays = [...sizes.values(), ...outs];
  return !waivable.every(isMet) || arrays.some(({ worstCase }) => worstCase);
}

/** The limits that a call is refused for breaking. */
export function enforcedLimits(exported: Pick<Export, 'guard' | 'limits'>): readonly Condition[] {
  return waivesProof(exported) ? [] : (exported.limits ?? []);
}
