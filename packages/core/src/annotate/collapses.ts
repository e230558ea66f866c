// Integers that the rules take for the length of an array, though the body shows that they are not.
import { leavesOf } from '../model/expression';
import { formatExpr, formatReference, type Expr } from '../model/module';
import { collapse } from '../plan/rules/collapse';
import {
  countsOther,
  followsOther,
  isIdle,
  neverNegative,
  type Uses,
} from '../plan/rules/misread-lengths';
import { follows, mayStayWithin, outgrows } from '../plan/rules/growth';
import { rulingOf, type Ruling } from '../plan/rules/ruling';
import type { Bindable } from '../plan/rules/support';
import { declaring, type Annotations, type Declaration } from './annotations';

/** Whether the array needs more than `length`, a fixed part of it, or a size of its own while others need it. */
export function isMisread(exported: Bindable, length: string, array: string): boolean {
  const param = exported.params.find(({ name }) => name === array);
  const proven = param?.size?.proven;
  if (param?.kind !== 'pointer' || !proven || param.size.declared) return false;
  const uses = (size: Expr | undefined): boolean =>
    !!size && leavesOf(size).some((leaf) => formatReference(leaf) === length);
  if (!uses(proven)) return exported.params.some(({ size }) => uses(size?.proven));
  if (followsOther(length, param)) return true;
  // An index that is merely bounded may well stay within the length.
  if (param.size.worstCase === 'data' || mayStayWithin(param.size, length)) return false;
  return outgrows(proven, length) || countsOther(exported, length, param);
}

/**
 * The declarations, with a `@size` wherever a length would still be misread. That includes one that
 * passes to the next array, once its own has a shape or is an out. `plain` has the simplest sizes.
 */
export function withCollapsesUndone(
  exported: Bindable,
  declarations: Annotations['arrays'],
  plain: ReadonlyMap<string, Expr>,
  uses: Uses,
): Annotations['arrays'] {
  const before = collapse(exported);
  for (const [length, { array }] of collapse(declaring(exported, declarations), true)) {
    const param = exported.params.find(({ name }) => name === array);
    const size = param?.size ?? {};
    if (declarations.has(array) || size.declared) continue;
    const { proven, worstCase } = size;
    const strays = before.get(length)?.array !== array && !(proven && follows(proven, length));
    const idles = param?.kind === 'pointer' && isIdle(length, param, uses);
    if (!strays && !idles && !isMisread(exported, length, array)) continue;

    // A table may be shorter than its worst case, so nothing is asked of it that was not before.
    const elements: Declaration['size'] = !proven
      ? 'unknown'
      : worstCase === 'data' || mayStayWithin(size, length)
        ? { kind: 'integer', value: 0n }
        : neverNegative(plain.get(array) ?? proven, length);
    return withCollapsesUndone(
      exported,
      new Map(declarations).set(array, { size: elements }),
      plain,
      uses,
    );
  }
  return declarations;
}

/**
 * The declarations, with a `@size` for each array that would now have to match a length, though some
 * calls need it to be longer.
 */
export function withMinimumsKept(
  exported: Bindable,
  declarations: Annotations['arrays'],
  plain: ReadonlyMap<string, Expr>,
): Annotations['arrays'] {
  const heldTo = ({ sizes }: Ruling, array: string): string | undefined => {
    const size = sizes.get(array);
    return size?.kind === 'match' ? size.length : size?.kind === 'open' ? size.atMost : undefined;
  };
  const [before, after] = [
    rulingOf(exported, true),
    rulingOf(declaring(exported, declarations), true),
  ];
  const kept = new Map(declarations);
  for (const { name, size: { declared, proven } = {} } of exported.params) {
    const length = heldTo(after, name);
    if (!length || !proven || declared || declarations.has(name) || heldTo(before, name)) continue;
    const most = plain.get(name);
    const { need, worstCase } = after.sizes.get(name) ?? {};
    const fits = most ? formatExpr(most) === length : !(need ?? worstCase);
    if (!fits) kept.set(name, { size: neverNegative(proven, length) });
  }
  return kept;
}
