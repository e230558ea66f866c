// How a wrapper finds the value of a `@stride` parameter, where arrays have strides of their own.
import { gcd, I64, integer, leaf, leavesOf, negate, type Comparison } from '../../model/expression';
import { formatReference, type Expr } from '../../model/module';
import { lineOf } from '../../model/shapes';
import { isIntegerType, rangeOf } from '../../model/types';
import { chunkRule } from '../parallel/chunk-lengths';
import type { StridedArray } from '../plan';
import { isPadded, type Ruling } from '../rules/ruling';
import type { Bindable, Pointer, Scalar } from '../rules/support';
import type { Operand, Value } from '../steps';
import type { Checks } from './checks';
import { Estimate } from './estimate';
import { compare, keyOf } from './step-list';
import type { Variant } from './variant';

/** Two numbers up to this have a sum that fits. */
const ROOM = 2n ** 62n - 1n;

/** The values that one stride may be given. */
interface Choice {
  readonly name: string;
  readonly most: bigint;
  /** The least that holds the lines, and meets the export's requirements. */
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
    arraysOf(stride, exported, variant).map(({ name, shape = [] }) => {
      const passed = pointersOf(stride, exported).filter(
        (each) => variant.arrayOf(each.name) === name,
      );
      return {
        name,
        stride,
        rank: shape.length,
        written: passed.some(({ type }) => type.mutable),
        ...(isPadded(stride, exported.params) && { padded: true }),
      };
    }),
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
  const { floors, multiple } = demandsOn(name, ruling);
  const lines = [
    ...axes.flatMap((each) => each.slice(-1)),
    ...floors.map((expr) => checks.quantity({ role: 'size', array: name, expr })),
  ];
  const line = list.atom(greatest(lines), `least_${name}`);
  if (multiple > 1n)
    list.refuseIf([compare(line, '>', ROOM)], refusals.boundTooLarge(name, line, ROOM));
  const tight = list.atom(roundedUp(line, multiple), `least_${name}`);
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
  const widest = divided(integer(most), '/', right, true);
  const unfit = [
    compare(given, '<', tight),
    compare(given, '>', widest),
    ...(multiple > 1n ? [compare(divided(given, '%', integer(multiple), false), '!=', 0n)] : []),
    ...others.map((other) => compare(other, '!=', given)),
  ];
  return { name, most, tight, wanted: unless(unfit, given, tight) };
}

/** What `@require pitch >= width + 2` and `@require pitch % 8 == 0` ask of a stride. */
function demandsOn(
  stride: string,
  { exported, collapses }: Ruling,
): { floors: Expr[]; multiple: bigint } {
  const rules = exported.requires.flatMap((each) => chunkRule(each, stride) ?? []);
  const isKnown = (expr: Expr): boolean =>
    leavesOf(expr).every((each) => !collapses.get(formatReference(each))?.stride);
  const multiples = rules.flatMap((rule) =>
    rule.kind === 'multiple' && rule.of.kind === 'integer' && rule.of.value > 0n
      ? rule.of.value
      : [],
  );
  const multiple = multiples.reduce((a, b) => (a / gcd(a, b)) * b, 1n);
  return {
    floors: rules.flatMap((rule) =>
      rule.kind === 'least' && isKnown(rule.elements) ? rule.elements : [],
    ),
    multiple: multiple <= ROOM ? multiple : 1n,
  };
}

function roundedUp(left: Value, multiple: bigint): Value {
  if (multiple === 1n) return left;
  const sum: Value = { kind: 'binary', operator: '+', left, right: integer(multiple - 1n) };
  return {
    kind: 'binary',
    operator: '*',
    left: divided(sum, '/', integer(multiple), true),
    right: integer(multiple),
  };
}

function divided(left: Value, operator: '/' | '%', right: Value, natural: boolean): Value {
  return { kind: 'binary', operator, left, right, natural };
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
    !isPadded(stride, exported.params) &&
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
