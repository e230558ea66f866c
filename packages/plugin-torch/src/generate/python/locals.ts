import { localsOf, Namer } from '@ea/core';
import { isReserved } from '@ea/plugin-python';
import type { Operator } from '../ops/operator';

/** The names in an operator's Python functions, besides those of its form. */
export interface Locals {
  readonly run: string;
  readonly returned: string;
  readonly record: string;
  readonly stack: string;
  /** The words for the row of a fault. */
  readonly row: string;
  /** The public function's parameter for the outs. */
  readonly out: string;
  readonly result: string;
  /** These and the form's. */
  readonly all: readonly string[];
}

export function localsFor({ form, scope }: Operator): Locals {
  const params = form.params.map(({ name }) => scope.of(name));
  const taken = [...params, ...localsOf(form.steps).map((name) => scope.of(name))];
  const [inKernel, inFunction] = [new Namer(taken, isReserved), new Namer(params, isReserved)];
  const own = {
    run: inKernel.fresh('run'),
    returned: inKernel.fresh('returned'),
    record: inKernel.fresh('record'),
    stack: inKernel.fresh('stack'),
    row: inKernel.fresh('row'),
    out: inFunction.fresh('out'),
    result: inFunction.fresh('result'),
  };
  return { ...own, all: [...taken, ...Object.values(own)] };
}
