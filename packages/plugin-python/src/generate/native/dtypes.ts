import type { ElementType, Form } from '@ea/core';

/** The dtypes that Python hands to a form's body in C, in the order that both sides rely on. */
export function dtypesOf({ params, steps }: Form): ElementType[] {
  const elements = [
    ...params.flatMap((param) => (param.kind === 'array' ? [param.element] : [])),
    ...steps.flatMap((step) => (step.kind === 'allocate' && !step.scratch ? [step.element] : [])),
  ];
  return [...new Map(elements.map((element) => [element.name, element])).values()];
}
