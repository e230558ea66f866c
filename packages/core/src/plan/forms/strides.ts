// How a wrapper finds the value of a `@stride` parameter, where arrays have strides of their own.
import { integer, leaf, leavesOf, type Comparison } from '../../model/expression';
import { formatReference } from '../../model/module';
import { lineOf } from '../../model/shapes';
import { isIntegerType, rangeOf } from '../../model/types';
import type { StridedArray } from '../plan';
import type { Ruling } from '../rules/ruling';
import type { Bindable, Pointer } from '../rules/support';
import type { Operand, Value } from '../steps';
import type { Checks } from './checks';
import { compare } from './step-list';
import type { Variant } from './variant';

/**
 * Sets each stride that leaves the signature. It is the arrays' own where the kernel can be given
 * them as they lie, and else the least that holds their lines, which leaves no gap to stray into.
 */
export function defineStrides(ruling: Ruling, variant: Variant, checks: Checks): StridedArray[] {
  const { exported, collapses, outs } = ruling;
  const { list, refusals } = checks;
  return exported.params.flatMap((param) => {
    const { name } = param;
    if (!collapses.get(name)?.stride || param.kind !== 'scalar' || !isIntegerType(param.scalar)) {
      return [];
    }
    const pointers = exported.params
      .filter((each) => each.kind === 'pointer')
      .filter(({ stride }) => stride === name);
    const arrays = pointers.filter((each) => variant.arrayOf(each.name) === each.name);
    const axesOf = ({ name: array, shape = [] }: Pointer): Value[] =>
      shape.map((expr) => checks.elements({ role: 'axis', array, expr }));
    const heights = arrays.flatMap((each) => axesOf(each).slice(0, 1));
    const widths = arrays.map(({ name: array, shape = [] }) =>
      checks.elements({ role: 'axis', array, expr: lineOf(shape) }),
    );
    const least = list.atom(greatest(widths), `least_${name}`);
    const most = rangeOf(param.scalar === 'u64' ? 'i64' : param.scalar).max;
    list.refuseIf([compare(least, '>', most)], refusals.boundTooLarge(name, least, most));

    const isAllocated = (array: Pointer): boolean =>
      outs.some((out) => out.name === array.name && variant.destinationOf(out) === 'allocated');
    const [own, ...others] = arrays.map(({ name: array }) =>
      leaf<Operand>({ kind: 'length', array, stride: true }),
    );
    let value = least;
    if (own && !arrays.some(isAllocated) && isFree(name, pointers, exported)) {
      const given = list.atom(own, `given_${name}`);
      // No index of the kernel's may wrap, however few of the elements between its lines it uses.
      const right = greatest([...heights, integer(1n)]);
      const widest: Value = {
        kind: 'binary',
        operator: '/',
        left: integer(most),
        right,
        natural: true,
      };
      const unfit: Comparison<Operand>[] = [
        compare(given, '<', least),
        compare(given, '>', widest),
        ...others.map((other) => compare(other, '!=', given)),
      ];
      value = unfit.reduceRight<Value>(
        (otherwise, condition) => ({ kind: 'conditional', condition, then: least, otherwise }),
        given,
      );
    }
    list.define(name, value, { min: 0n, max: most });
    return arrays.map(({ name: array, shape = [] }) => ({
      name: array,
      stride: name,
      rank: shape.length,
      written: pointers.some((each) => each.type.mutable && variant.arrayOf(each.name) === array),
    }));
  });
}

/** Whether a stride's value says only where the lines lie, so that any other gives the same result. */
function isFree(stride: string, pointers: readonly Pointer[], { params }: Bindable): boolean {
  const sizes = params
    .filter((param) => param.stride !== stride)
    .flatMap(({ out, size }) => [out?.cap, out?.count, size?.declared, size?.proven]);
  return (
    pointers.every(({ size }) => size?.withinLines) &&
    !sizes.some((size) => size && leavesOf(size).map(formatReference).includes(stride))
  );
}

function greatest(values: readonly Value[]): Value {
  const distinct = [...new Set(values)];
  return distinct.reduce((left, right) => ({ kind: 'binary', operator: 'max', left, right }));
}
