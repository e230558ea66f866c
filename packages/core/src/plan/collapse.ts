import { isIntegerType } from '../model/types';
import type { Bindable, Pointer, Scalar } from './support';

const LENGTH_NAMES = new Set(['n', 'len', 'length', 'count', 'size', 'num']);

/** From each integer parameter that leaves the signature to the array that gives its value. */
export type Collapses = ReadonlyMap<string, string>;

/** The parameters that the collapsing rules look at: all but the outs. */
export function inputsOf({ params }: Bindable): (Scalar | Pointer)[] {
  return params.filter((param) => !param.out);
}

export function collapse(exported: Bindable): Collapses {
  const inputs = inputsOf(exported);
  const collapses = new Map<string, string>();
  const add = (length: string | undefined, array: Scalar | Pointer | undefined): void => {
    if (length !== undefined && array && !collapses.has(length)) collapses.set(length, array.name);
  };

  // What the author declared comes first: `@size a: p`.
  for (const param of inputs) {
    const declared = param.size?.declared;
    if (declared?.kind === 'leaf' && declared.leaf.kind === 'input') add(declared.leaf.name, param);
  }

  // An integer with a length's name, straight after a pointer.
  inputs.forEach((param, index) => {
    const before = inputs[index - 1];
    const named =
      param.kind === 'scalar' && isIntegerType(param.scalar) && LENGTH_NAMES.has(param.name);
    if (named && before && canGiveLength(before)) add(param.name, before);
  });

  // A kernel's bound, whatever its name.
  if (exported.kernel) add(inputs.at(-1)?.name, inputs.findLast(canGiveLength));
  return collapses;
}

function canGiveLength(param: Scalar | Pointer): boolean {
  return param.kind === 'pointer' && !param.size;
}
