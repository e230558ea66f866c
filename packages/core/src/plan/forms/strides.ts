// How a wrapper finds the value of a `@stride` parameter, where arrays have strides of their own.
import { I64, integer, leaf, leavesOf, negate, type Comparison } from '../../model/expression';
import { formatReference } from '../../model/module';
import { lineOf } from '../../model/shapes';
import { isIntegerType, rangeOf } from '../../model/types';
import type { StridedArray } from '../plan';
import type { Ruling } from '../rules/ruling';
import type { Bindable, Pointer, Scalar } from '../rules/support';
import type { Operand, Value } from '../steps';
import type { Checks } from './checks';
import { Estimate } from './estimate';
import { compare, keyOf } from './step-list';
import type { Variant } from './variant';

/** The values that one stride may be given. */
interface Choice {
  readonly name: string;
  readonly most: bigint;
  /** The least that holds the lines, and so leaves no gap for the kernel to stray into. */
  readonly tight: Value;
  /** The arrays' own, if they have one that will do, and else `tight`. */
  readonly wanted: Value;
}

/** Sets each stride that leaves the signature. Returns the arrays that have one. */
export function defineStrides(ruling: Ruling, variant: Variant, checks: Checks): StridedArray[] {
  const { exported, collapses } = ruling;
  const { list } = checks;
  const choices = exported.params
    .filter((param) => param.kind === 'scalar')
    .filter(({ name }) => collapses.get(name)?.stride)
    .map((param) => choiceOf(param, ruling, variant, checks));

  // The body is only proven to keep within the lines where the limits hold.
  const open = choices.filter(({ tight, wanted }) => wanted !== tight);
  const limits = open.length > 0 ? (exported.limits ?? []) : [];
  const trial = choices.map((choice) => {
    const wanted =
      limits.length > 0 ? list.atom(choice.wanted, `own_${choice.name}`) : choice.wanted;
    list.assume(wanted, { min: 0n, max: choice.most });
    return { ...choice, wanted };
  });
  const estimate = new Estimate(
    list,
    collapses,
    new Map(trial.map((each) => [each.name, each.wanted])),
  );
  const broken = limits.map((limit) => negate(estimate.comparison(limit)));
  const beyond = checks.fallback.anyOf([...estimate.doubts, ...broken]);
  for (const { name, most, tight, wanted } of trial) {
    const value = beyond && wanted !== tight ? unless([beyond], wanted, tight) : wanted;
    list.define(name, value, { min: 0n, max: most });
  }

  return choices.flatMap(({ name: stride }) =>
    arraysOf(stride, exported, variant).map(({ name, shape = [] }) => ({
      name,
      stride,
      rank: shape.length,
      written: pointersOf(stride, exported).some(
        (each) => each.type.mutable && variant.arrayOf(each.name) === name,
      ),
    })),
  );
}

function choiceOf(
  { name, scalar }: Scalar,
  ruling: Ruling,
  variant: Variant,
  checks: Checks,
): Choice {
  const { exported, outs } = ruling;
  const { list, refusals } = checks;
  const arrays = arraysOf(name, exported, variant);
  const axes = arrays.map(({ name: array, shape = [] }) =>
    [...shape, lineOf(shape)].map((expr) => checks.elements({ role: 'axis', array, expr })),
  );
  const tight = list.atom(greatest(axes.flatMap((each) => each.slice(-1))), `least_${name}`);
  const most = rangeOf(isIntegerType(scalar) && scalar !== 'u64' ? scalar : 'i64').max;
  list.refuseIf([compare(tight, '>', most)], refusals.boundTooLarge(name, tight, most));

  const isAllocated = (array: Pointer): boolean =>
    outs.some((out) => out.name === array.name && variant.destinationOf(out) === 'allocated');
  const [first, ...others] = arrays.map(({ name: array }) =>
    leaf<Operand>({ kind: 'length', array, stride: true }),
  );
  if (!first || arrays.some(isAllocated) || !isFree(name, exported)) {
    return { name, most, tight, wanted: tight };
  }
  const given = list.local(first, `given_${name}`, I64, (local) => ({
    kind: 'define',
    local,
    value: first,
  }));
  // The lines, with their gaps, must be within reach of the stride's type.
  const right = greatest([...axes.flatMap((each) => each.slice(0, 1)), integer(1n)]);
  const widest: Value = {
    kind: 'binary',
    operator: '/',
    left: integer(most),
    right,
    natural: true,
  };
  const unfit = [
    compare(given, '<', tight),
    compare(given, '>', widest),
    ...others.map((other) => compare(other, '!=', given)),
  ];
  return { name, most, tight, wanted: unless(unfit, given, tight) };
}

function pointersOf(stride: string, { params }: Bindable): Pointer[] {
  return params.filter((each) => each.kind === 'pointer').filter((each) => each.stride === stride);
}

/** Those of them that are not written over another. */
function arraysOf(stride: string, exported: Bindable, { arrayOf }: Variant): Pointer[] {
  return pointersOf(stride, exported).filter(({ name }) => arrayOf(name) === name);
}

/** Whether a stride's value says only where the lines lie, so that any other gives the same result. */
function isFree(stride: string, exported: Bindable): boolean {
  const sizes = exported.params
    .filter((param) => param.stride !== stride)
    .flatMap(({ out, size }) => [out?.cap, out?.count, size?.declared, size?.proven]);
  return (
    pointersOf(stride, exported).every(({ size }) => size?.withinLines) &&
    !sizes.some((size) => size && leavesOf(size).map(formatReference).includes(stride))
  );
}

function unless(conditions: readonly Comparison<Operand>[], value: Value, then: Value): Value {
  return conditions.reduceRight<Value>(
    (otherwise, condition) => ({ kind: 'conditional', condition, then, otherwise }),
    value,
  );
}

function greatest(values: readonly Value[]): Value {
  const distinct = [...new Map(values.map((each) => [keyOf(each), each])).values()];
  return distinct.reduce((left, right) => ({ kind: 'binary', operator: 'max', left, right }));
}
