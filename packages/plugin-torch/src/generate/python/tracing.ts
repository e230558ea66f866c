// Which steps are left to the real call while sizes are symbols. SymPy takes minutes over nested
// choices, or overflows its stack, and a check of a symbol is put off in any case.
import type { Form, Operand, Step } from '@ea/core';

/** The steps before the call that make a choice or rest on one, and that no result's shape needs. */
export function stepsForNumbers({ steps, results }: Form): Set<Step> {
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
      const chooses = step.kind === 'define' && nodesIn(step.value).some(isChoice);
      if (!chooses && !localsIn(step).some((local) => chosen.has(local))) return false;
      if ('local' in step) chosen.add(step.local);
      return true;
    }),
  );
}

function isChoice({ kind, operator = '' }: { kind?: string; operator?: string }): boolean {
  return kind === 'conditional' || ['min', 'max'].includes(operator);
}

function localsIn(part: unknown): string[] {
  return (nodesIn(part) as Operand[]).flatMap((each) => (each.kind === 'local' ? each.name : []));
}

function nodesIn(part: unknown): object[] {
  if (typeof part !== 'object' || part === null) return [];
  return [part, ...Object.values(part).flatMap(nodesIn)];
}
