import { leavesOf } from '../../model/expression';
import type { CallPlan, Form, ParallelPlan } from '../plan';

export type Chunks = Pick<ParallelPlan, 'length' | 'multiples' | 'least' | 'reduction'>;

/**
 * How any form of a `@parallel` export may be split, for a language that does so unasked. A call
 * stays whole if an array that is read has another length, or one that is written overlaps another
 * other than element for element.
 */
export function chunksOf({ parallel }: CallPlan, { steps }: Form): Chunks | undefined {
  if (!parallel || parallel.whole) return undefined;
  const { length, multiples, least, reduction } = parallel;
  const args = steps.flatMap((step) => (step.kind === 'call' ? step.args : []));
  const passes = (name: string, kind: string): boolean =>
    args.some((each) => each.name === name && each.kind === kind);
  // An in-place form has lost an array that `least` may measure.
  const measured = leavesOf(least).flatMap((each) => (each.kind === 'length' ? each.array : []));
  const fits = passes(length, 'local') && measured.every((array) => passes(array, 'array'));
  return fits ? { length, multiples, least, reduction } : undefined;
}
