// What a compiler that traces a wrapper need not see. Its sizes are symbols, over whose nested
// choices an algebra takes minutes, and a check of a symbol is left to the real call in any case.
import { localsIn } from './forms/step-list';
import type { Form } from './plan';
import type { Step, Value } from './steps';

/** The steps before the call that make a choice or rest on one, and that no result's shape needs. */
export function deferrableSteps({ steps, results }: Form): Set<Step> {
  const call = steps.findIndex(({ kind }) => kind === 'call');
  const before = steps.slice(0, call);
  const shaping = new Set(localsIn(results));
  for (const step of before.toReversed()) {
    const parts = step.kind === 'allocate' ? [step.length, step.shape] : [];
    const isNeeded = 'local' in step && shaping.has(step.local);
    for (const local of localsIn(isNeeded ? step : parts)) shaping.add(local);
  }

  const chosen = new Set<string>();
  return new Set(
    before.filter((step) => {
      if (step.kind === 'allocate' || ('local' in step && shaping.has(step.local))) return false;
      const isChoice = step.kind === 'define' && chooses(step.value);
      if (!isChoice && !localsIn(step).some((local) => chosen.has(local))) return false;
      if ('local' in step) chosen.add(step.local);
      return true;
    }),
  );
}

function chooses(value: Value): boolean {
  if (value.kind !== 'binary') return value.kind === 'conditional';
  return ['min', 'max'].includes(value.operator) || chooses(value.left) || chooses(value.right);
}
