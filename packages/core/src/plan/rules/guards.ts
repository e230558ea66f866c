import { leavesOf } from '../../model/expression';
import { formatExpr, formatReference, type Condition, type Export } from '../../model/module';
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
    relation === '>=' &&
    right.kind === 'integer' &&
    right.value <= 0n &&
    collapses.has(formatExpr(left));
  // Sizes are worked out in `i64`, which a valid modulus or mask may well be beyond.
  const worked = [
    ...exported.params.flatMap(({ size }) =>
      size?.proven?.kind === 'leaf' ? [] : (size?.proven ?? []),
    ),
    ...(exported.limits ?? []),
  ];
  const isWide = worked
    .flatMap(leavesOf)
    .some((each) => each.type === 'u64' && !collapses.has(formatReference(each)));
  const arrays = [...sizes.values(), ...outs];
  return isWide || !waivable.every(isMet) || arrays.some(({ worstCase }) => worstCase);
}

/** The limits that a call is refused for breaking. */
export function enforcedLimits(exported: Pick<Export, 'guard' | 'limits'>): readonly Condition[] {
  return waivesProof(exported) ? [] : (exported.limits ?? []);
}
