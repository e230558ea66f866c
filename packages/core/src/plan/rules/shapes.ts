import { quote, type Finding } from '../../model/diagnostic';
import { formatExpr } from '../../model/module';
import { formatShape, productOf, signsOfAxes } from '../../model/shapes';
import { findShortfall } from './proven';
import type { Bindable } from './support';

/** The axes of a shape must hold just the elements of the array's cap or `@size`. */
export function checkShapes({ name: exported, params, requires }: Bindable): Finding[] {
  const conditions = [...requires, ...signsOfAxes(params)];
  return params.flatMap(({ name, shape, out, size }): Finding[] => {
    const declared = out?.cap ?? size?.declared;
    if (!shape || !declared) return [];
    const product = productOf(shape);
    const fewer = findShortfall(product, declared, conditions);
    const difference = fewer ?? findShortfall(declared, product, conditions);
    if (!difference) return [];
    const { call, has, needs } = difference;
    const [held, said] = fewer ? [has, needs] : [needs, has];
    const other = `${out ? 'cap' : 'size'} ${quote(formatExpr(declared))}`;
    return [
      {
        severity: 'error',
        message: `the shape ${formatShape(shape)} of ${quote(name)} in ${quote(exported)} disagrees with its ${other}: ${held} elements against ${said}${call && ` when ${call}`}`,
        hint: `correct the axes, or ${out ? `write \`cap: ${formatExpr(product)}\`` : 'remove the `@size`'}`,
        export: exported,
        param: name,
      },
    ];
  });
}
