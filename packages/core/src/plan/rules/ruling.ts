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

export function rulingOf(exported: Bindable): Ruling {
  const collapses = collapse(exported);
  const sizes = inputSizes(exported, collapses);
  return { exported, collapses, sizes, outs: outsOf(exported, collapses) };
}
