import { leavesOf } from '../../model/expression';
import type { Expr, Reference } from '../../model/module';
import { giverOf, type Collapses } from './collapse';
import { collapsedLength } from './input-sizes';
import type { ElementType } from '../plan';
import { isWithin } from './proven';
import type { Bindable, Pointer } from './support';

export interface Out {
  readonly name: string;
  readonly element: ElementType;
  readonly cap: Expr;
  readonly count?: Expr;
  readonly shape?: readonly Expr[];
  readonly stride?: string;
  /** What the body needs, where that may be more than the cap. */
  readonly need?: Expr;
  /** In place of `need`, the most that it may need. A call with a lesser cap goes to the twin. */
  readonly worstCase?: Expr;
  /** The body writes every element and reads none, so it need not be zeroed. */
  readonly filled: boolean;
  /** It only carries another out's count, so it is not returned. */
  readonly usedUp: boolean;
  /** It is returned as its one element, where a printer can. */
  readonly scalar: boolean;
  /** The input whose shape it takes, if it declares none. */
  readonly shapeOf?: string;
}

export function outsOf(exported: Bindable, collapses: Collapses): Out[] {
  const carriers = new Set(
    countReferences(exported).flatMap((each) =>
      each.kind === 'element' && each.fields.length === 0 ? [each.array] : [],
    ),
  );
  return exported.params.flatMap((param) => {
    if (param.kind !== 'pointer' || !param.out) return [];
    const { name, element, shape, stride } = param;
    const { cap, count } = param.out;
    const single = cap.kind === 'integer' && cap.value === 1n;
    const length = count ? undefined : collapsedLength(cap, collapses);
    const usedUp = single && !count && carriers.has(name);
    const { proven, worstCase } = param.size ?? {};
    const filled = isFilled(param);
    const more = proven && !isWithin(proven, cap) ? proven : undefined;
    const needs = worstCase ? { worstCase: more } : { need: more };
    const shapeOf = length && !shape ? giverOf(length, collapses) : undefined;
    const scalar = shape?.length === 0 && !usedUp;
    return [
      { name, element, cap, count, shape, stride, ...needs, filled, usedUp, scalar, shapeOf },
    ];
  });
}

/** Whether an out needs no zeroing. A struct always does: writing its fields leaves its padding. */
export function isFilled({ size, element }: Pointer): boolean {
  return size?.filled === true && element.kind === 'primitive';
}

/** Everything that the export's counts name. */
export function countReferences({ params }: Bindable): Reference[] {
  return params.flatMap(({ out }) => (out?.count ? leavesOf(out.count) : []));
}

/** Whether the expression has no value until the kernel has run. */
export function isDataDependent(expr: Expr): boolean {
  return leavesOf(expr).some(({ kind }) => kind !== 'input');
}
