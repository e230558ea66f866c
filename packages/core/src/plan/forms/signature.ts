// What a form takes, and what it returns.
import { leavesOf } from '../../model/expression';
import { hasTwin } from '../../model/module';
import type { ArrayResult, FormParam, Result } from '../plan';
import { inputsOf } from '../rules/collapse';
import { countReferences, isDataDependent, type Out } from '../rules/outs';
import type { Ruling } from '../rules/ruling';
import type { Value } from '../steps';
import { describeBuffer, describeInput, describeResult } from './describe';
import type { Abilities, Destination, Variant } from './variant';

/** An out, with what one form's steps have made of it. */
export interface PlacedOut {
  readonly out: Out;
  readonly to: Destination;
  readonly cap: Value;
  /** Present if it has a shape, and the language's arrays have axes. */
  readonly shape?: readonly Value[];
}

export function paramsOf(
  { exported, collapses, sizes }: Ruling,
  { arrayOf, clears }: Variant,
  outs: readonly PlacedOut[],
  features: Abilities,
): FormParam[] {
  const wording = { collapses, withAxes: features.includes('shapes') };
  const sizing = new Set(
    outs
      .flatMap(({ out: { cap, count, shape = [] } }) => [cap, ...shape, ...(count ? [count] : [])])
      .flatMap(leavesOf)
      .flatMap((reference) => (reference.kind === 'input' ? [reference.name] : [])),
  );
  const inputs = inputsOf(exported).flatMap((param): FormParam[] => {
    const { name } = param;
    if (collapses.has(name) || arrayOf(name) !== name) return [];
    if (param.kind === 'scalar') {
      const { scalar: type, default: value } = param;
      return [{ kind: 'scalar', name, type, default: value, sizesResult: sizing.has(name) }];
    }
    const size = sizes.get(name) ?? { kind: 'unknown', origin: 'unknown' };
    const writer = exported.params.find((each) => each !== param && arrayOf(each.name) === name);
    const access = param.type.mutable || writer ? 'write' : 'read';
    const doc = describeInput(
      param,
      size,
      { ...wording, guarded: hasTwin(exported) },
      writer?.name,
    );
    return [{ kind: 'array', name, element: param.element, access, origin: size.origin, doc }];
  });
  const buffers = outs.flatMap(({ out, to }): FormParam[] => {
    if (to !== 'buffer') return [];
    const { name, element } = out;
    const doc = describeBuffer(out, wording, clears);
    return [{ kind: 'array', name, element, access: 'buffer', origin: 'declared', doc }];
  });
  return [...inputs, ...buffers];
}

export function resultsOf(
  { exported, collapses }: Ruling,
  { arrayOf }: Variant,
  outs: readonly PlacedOut[],
  counts: ReadonlyMap<Out, Value>,
  features: Abilities,
): Result[] {
  const wording = { collapses, withAxes: features.includes('shapes') };
  const arrays = outs.flatMap(({ out, to, cap, shape }): ArrayResult[] => {
    if (to === 'count' || to === 'input') return [];
    const { element, count } = out;
    const isView = to === 'buffer' || to === 'start of input';
    // A buffer that has been checked for its axes is its own result.
    const isWhole = to === 'buffer' && shape !== undefined && shape.length > 0;
    return [
      {
        kind: 'array',
        name: arrayOf(out.name),
        element,
        trimTo: counts.get(out) ?? (isView && !isWhole ? cap : undefined),
        shapeOf: out.shapeOf && arrayOf(out.shapeOf),
        ...(to === 'scalar' ? { scalar: true } : shape && { shape }),
        dataDependent: count !== undefined && isDataDependent(count),
        doc: to === 'scalar' ? 'One value.' : describeResult(out, wording),
      },
    ];
  });
  const isCount = countReferences(exported).some(({ kind }) => kind === 'returned');
  const { returns } = exported;
  return returns && !isCount ? [{ kind: 'returned', type: returns }, ...arrays] : arrays;
}
