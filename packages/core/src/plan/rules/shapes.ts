import { quote, type Finding } from '../../model/diagnostic';
import { formatExpr } from '../../model/module';
import { extentOf, formatShape, paddedSizeOf, signsOfAxes } from '../../model/shapes';
import { findShortfall } from './proven';
import type { Bindable } from './support';

/** The axes of a shape must hold just the elements of the array's cap or `@size`. With a stride, a cap may have more. */
export function checkShapes({ name: exported, params, requires }: Bindable): Finding[] {
  const conditions = [...requires, ...signsOfAxes(params)];
  return params.flatMap((param): Finding[] => {
    const { name, shape, stride, out, size } = param;
    const declared = out?.cap ?? size?.declared;
    if (!shape || !declared) return [];
    const product = extentOf(param, params);
    const fewer = stride ? undefined : findShortfall(product, declared, conditions);
    const difference = fewer ?? findShortfall(declared, product, conditions);
    if (!difference) return [];
    const { call, has, needs } = difference;
    const [held, said] = fewer ? [has, needs] : [needs, has];
    const cap = formatExpr(paddedSizeOf(param, params));
    const other = `${out ? 'cap' : 'size'} ${quote(formatExpr(declared))}`;
    return [
      {
        severity: 'error',
        message: `the shape ${formatShape(shape)} of ${quote(name)} in ${quote(exported)} disagrees with its ${other}: ${held} elements against ${said}${call && ` when ${call}`}`,
        hint: `correct the axes, or ${out ? `write \`cap: ${cap}\`` : 'remove the `@size`'}`,
        export: exported,
        param: name,
      },
    ];
  });
}
