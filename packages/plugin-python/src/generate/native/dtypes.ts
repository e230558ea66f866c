import type { Allocation, ElementType, Form, Step } from '@ea/core';

/** The dtypes that Python hands to a form's bodies in C, in the order that both sides rely on. */
export function dtypesOf({ params, steps, results, stack }: Form): ElementType[] {
  const elements = [
    ...params.flatMap((param) => (param.kind === 'array' ? [param.element] : [])),
    ...arraysMadeBy(steps, stack !== undefined).map(({ element }) => element),
    ...results.flatMap((result): ElementType[] =>
      stack && result.kind === 'returned' ? [{ kind: 'primitive', name: result.type }] : [],
    ),
  ];
  return [...new Map(elements.map((element) => [element.name, element])).values()];
}

export function arraysMadeBy(steps: readonly Step[], isStacked: boolean): Allocation[] {
  return steps
    .filter((step) => step.kind === 'allocate')
    .filter((step) => makesArray(step, isStacked));
}

/** Whether NumPy makes it. One number of a type that C has is a plain variable. */
export function makesArray({ scratch, element }: Allocation, isStacked: boolean): boolean {
  return isStacked || !scratch || element.kind === 'struct' || element.name === 'f16';
}
