// An array that has a `@stride`, seen as lines with gaps between them.
import { LIMITS } from '../../model/limits';
import type { Export, Param } from '../../model/module';
import { lineOf, strideOf } from '../../model/shapes';
import { fromExpr } from '../algebra/convert';
import type { Polynomial } from '../algebra/polynomial';
import { proves, provesAtMost } from '../algebra/prove';
import type { Subject } from '../subject';
import type { Footprint } from '../walk/trail';
import { boxOf } from './coordinates';

export interface Lines {
  /** How many there are, and the elements of each. */
  readonly axes: readonly [Polynomial, Polynomial];
  readonly stride: Polynomial;
}

export function linesOf(
  array: Param,
  { params }: Export,
  integers: Subject['integers'],
): Lines | undefined {
  const { shape = [] } = array;
  const [height, width, stride] = [shape[0], lineOf(shape), strideOf(array, params)].map(
    (each) => each && fromExpr(each, integers),
  );
  return height && width && stride && { axes: [height, width], stride };
}

/** Whether the access lies in one line, and not in the gap after it. */
export function isInLine(footprint: Footprint, { axes: [, width], stride }: Lines): boolean {
  const { facts } = footprint;
  facts.effort.left = LIMITS.proofSteps;
  const [, along] = boxOf(footprint, [stride]);
  return !!along && proves(facts, along.from) && provesAtMost(facts, along.to, width);
}
