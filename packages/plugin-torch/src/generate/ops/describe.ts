import { isBase } from './schemas';
import { parametersOf, type Operator } from './operator';

export interface Description {
  /** It may be a user's text. */
  readonly summary: string;
  /** By the parameter's name in the plan. */
  readonly args: readonly (readonly [name: string, about: string])[];
  readonly returns: readonly string[];
  /** Sentences on stacks and gradients. */
  readonly remarks: string | undefined;
}

/** An operator's documentation, for either language. */
export function describe(operator: Operator): Description {
  const { plan, form } = operator;
  const variants = operator.kind === 'dispatching' ? operator.variants : undefined;
  // What has the first variant's type has that of whichever is called.
  const typed = (type: string): string =>
    variants?.[0]?.type === type ? variants.map((each) => each.type).join(' or ') : type;
  const args = parametersOf(operator).map(([param, { type }]) => {
    const { name } = param;
    if (param.kind === 'array') {
      return [name, `Tensor of ${typed(param.element.name)}. ${param.doc}`] as const;
    }
    return [
      name,
      `${isBase(type, 'Tensor') ? 'A 0-d tensor of ' : ''}${typed(param.type)}.`,
    ] as const;
  });
  const returns = form.results.map((result) => {
    if (result.kind === 'returned')
      return `The kernel's result, as a 0-d tensor of ${typed(result.type)}.`;
    if (result.scalar) return `${result.name}: A 0-d tensor of ${typed(result.element.name)}.`;
    const size =
      result.shapeOf && !result.shape ? `It has the shape of \`${result.shapeOf}\`.` : result.doc;
    return `${result.name}: Tensor of ${typed(result.element.name)}. ${size}`;
  });
  const derived = form !== plan.allocating;
  const difference =
    form === plan.into
      ? "writing into the caller's tensors and returning views of them"
      : 'in place';
  const remarks = [
    ...(form.stack
      ? ['Axes in front of a shape are a stack of rows, which each result has too.']
      : []),
    ...(plan.backward && !derived ? ['It is differentiable.'] : []),
  ];
  return {
    summary: derived
      ? `\`${plan.name}\`, ${difference}.`
      : plan.doc?.trim() || `Call the kernel \`${plan.name}\`.`,
    args,
    returns,
    remarks: remarks.join(' ') || undefined,
  };
}
