import type { Allocation, ElementType, Form, Step } from '@ea/core';

/** The dtypes that Python hands to a form's body in C, in the order that both sides rely on. */
export function dtypesOf({ params, steps }: Form): ElementType[] {
  const elements = [
    ...params.flatMap((param) => (param.kind === 'array' ? [param.element] : [])),
    ...arraysMadeBy(steps).map(({ element }) => element),
  ];
  return [...new Map(elements.map((element) => [element.name, element])).values()];
}

export function arraysMadeBy(steps: readonly Step[]): Allocation[] {
  return steps.filter((step) => step.kind === 'allocate').filter(makesArray);
}

/** Whether NumPy makes it. One number of a type that C has is a plain variable. */
export function makesArray({ scratch, element }: Allocation): boolean {
  return !scratch || element.kind === 'struct' || element.name === 'f16';
}
