import { quote } from '../model/diagnostic';
import type { Condition } from '../model/module';
import { elementSize } from '../plan/elements';
import type { CallPlan, ExportPlan, ModulePlan } from '../plan/plan';
import { sweep, type Trial } from './sweep';

/** An export, and the calls to make of it. */
export interface Subject {
  readonly kind: 'subject';
  readonly plan: CallPlan;
  readonly trials: readonly Trial[];
}

export interface Unchecked {
  readonly kind: 'unchecked';
  readonly reason: string;
}

/** Larger elements than this would make a harness too long to compile. */
const LARGEST_ELEMENT = 1 << 16;

/** `exported` is undefined for an export that the plan leaves out. */
export function subjectOf(
  module: ModulePlan,
  exported: ExportPlan | undefined,
  limits?: readonly Condition[],
): Subject | Unchecked {
  const unchecked = (reason: string): Unchecked => ({ kind: 'unchecked', reason });
  if (!exported) return unchecked('it is not bound');
  if (exported.kind === 'raw') return unchecked('it has only a raw function');
  const { twin, contract } = exported;
  const unknown = twin ? [] : contract.arrays.filter(({ elements }) => !elements);
  if (unknown.length > 0)
    return unchecked(`no size for ${unknown.map(({ name }) => quote(name)).join(', ')}`);

  const sizes = contract.arrays.map(({ element }) => elementSize(element, module));
  if (sizes.some((size) => size > LARGEST_ELEMENT)) return unchecked('a struct is too large');
  const trials = sweep(exported, sizes, limits);
  if (trials.length === 0) return unchecked('no small call meets its requirements');
  return { kind: 'subject', plan: exported, trials };
}
