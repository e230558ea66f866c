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
