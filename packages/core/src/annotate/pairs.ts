// Forwards and their backwards, whose signatures must go on matching.
import type { Export } from '../model/module';
import { planWithStacks } from '../plan';
import { planGradients } from '../plan/gradient';
import type { Draft } from './draft';

/** What an export has to mind, if it is the backward of another. */
export interface Duty {
  /** The arrays that take the gradients of the forward's inputs, and so must be outs. */
  readonly gradients: ReadonlySet<string>;
  /** A backward of one row would not take the arrays of a forward that has no shapes. */
  readonly takesRows: boolean;
}

function exportsOf(drafts: readonly Draft[]): Export[] {
  return drafts.flatMap(({ reading }) => reading.module.exports);
}

export function dutyOf(name: string, drafts: readonly Draft[]): Duty {
  const forwards = exportsOf(drafts).filter(({ backward }) => backward === name);
  const inputs = forwards
    .flatMap(({ params }) => params)
    .filter(({ type }) => type.kind === 'pointer' && !type.mutable);
  return {
    gradients: new Set(inputs.map((each) => `grad_${each.name}`)),
    takesRows: forwards.every(({ params }) => params.some(({ shape }) => shape?.length === 1)),
  };
}

/** Each forward's backward. */
export function pairsIn(drafts: readonly Draft[]): Map<string, string> {
  return new Map(
    exportsOf(drafts).flatMap(({ name, backward }) => (backward ? [[name, backward]] : [])),
  );
}

/** Those that only their names suggest: `f_backward` of `f`, and `f_backward_f32` of `f_f32`. */
export function namedPairsIn(drafts: readonly Draft[]): Map<string, string> {
  const all = exportsOf(drafts);
  const names = new Set(all.map(({ name }) => name));
  return new Map(
    all.flatMap(({ name, backward }) => {
      const guesses = [`${name}_backward`, name.replace(/_f(16|32|64)$/, '_backward$&')];
      const found = guesses.find((each) => each !== name && names.has(each));
      return found && !backward ? [[name, found]] : [];
    }),
  );
}

/** The forwards whose backwards match them. */
export function matchedIn(drafts: readonly Draft[]): Set<string> {
  if (pairsIn(drafts).size === 0) return new Set();
  const plans = drafts.map(({ reading }) => planGradients(planWithStacks(reading.module)).plans);
  return new Set(plans.flatMap((each) => [...each.keys()]));
}
