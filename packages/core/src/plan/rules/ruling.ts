import type { Expr, Param } from '../../model/module';
import { extentOf, paddedSizeOf } from '../../model/shapes';
import { collapse, type Collapses } from './collapse';
import { inputSizes, type InputSizes } from './input-sizes';
import { outsOf, type Out } from './outs';
import type { Bindable } from './support';

/** What the rules make of an export, whichever form is printed. */
export interface Ruling {
  readonly exported: Bindable;
  readonly collapses: Collapses;
  readonly sizes: InputSizes;
  readonly outs: readonly Out[];
}

/** `withAxes` is for a language whose arrays have shapes. */
export function rulingOf(exported: Bindable, withAxes = false): Ruling {
  const collapses = collapse(exported, withAxes);
  const sizes = inputSizes(exported, collapses);
  return { exported, collapses, sizes, outs: outsOf(exported, collapses) };
}

/** What the kernel is given of an array whose stride a wrapper finds: its own memory, or a stand-in. */
export function spanOf(array: Param, params: readonly Param[]): Expr {
  return (isPadded(array.stride, params) ? paddedSizeOf : extentOf)(array, params);
}

/** Whether the body may touch the gaps of any array that has this stride. */
export function isPadded(stride: string | undefined, params: readonly Param[]): boolean {
  return params.some((each) => each.stride === stride && !each.size?.withinLines);
}

/** For a language whose arrays have strides too. */
export function rulingWithStrides(given: Bindable): Ruling {
  const params = given.params.map((param) =>
    param.out && param.stride
      ? { ...param, out: { ...param.out, cap: spanOf(param, given.params) } }
      : param,
  );
  const exported = { ...given, params };
  const collapses = new Map(collapse(exported, true));
  for (const { name: array, stride } of params.toReversed()) {
    if (stride) collapses.set(stride, { array, stride: true });
  }
  const sizes = inputSizes(exported, collapses);
  return { exported, collapses, sizes, outs: outsOf(exported, collapses) };
}
