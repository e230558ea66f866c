import { isIntegerType } from '../../model/types';
import { productOf } from '../../model/shapes';
import type { Form, StridedArray } from '../plan';
import { inputsOf, type Collapses } from '../rules/collapse';
import { countReferences, isDataDependent, type Out } from '../rules/outs';
import type { Ruling } from '../rules/ruling';
import type { Pointer, Scalar } from '../rules/support';
import { stackingOf } from '../stacks';
import type { Argument, Clearing, Value } from '../steps';
import { Checks } from './checks';
import type { Extent } from './overlaps';
import { ShapeChecks } from './shape-checks';
import { paramsOf, resultsOf, type PlacedOut } from './signature';
import { defineStrides } from './strides';
import { variantOf, type Abilities, type Variant, type VariantName } from './variant';

/**
 * Orders a wrapper's work. All that can be refused beforehand is, before anything is allocated, so
 * a refused call has no effect.
 */
export function planForm(given: Ruling, kind: VariantName, features: Abilities): Form {
  const variant = variantOf(given, kind, features);
  const ruling = { ...given, collapses: sourcesIn(variant, given.collapses) };
  const { exported, collapses } = ruling;
  const checks = new Checks(exported, collapses, variant.name);
  const stacking = features.includes('stacks') ? stackingOf(ruling, variant) : {};
  const shapes = new ShapeChecks(ruling, checks, features.includes('shapes'), stacking);
  const { list } = checks;

  const strided = checkInputs(ruling, variant, checks, shapes);
  const outs = placeOuts(ruling, variant, checks, shapes);
  const counts = new Map<Out, Value>();
  const checkCounts = (dataDependent: boolean): void => {
    for (const { out, cap } of outs) {
      if (out.count && isDataDependent(out.count) === dataDependent) {
        counts.set(out, checks.count(out, out.count, cap));
      }
    }
  };
  checkCounts(false);

  const clears = variant.clears ? clearingsOf(outs, checks) : [];
  const pointers = exported.params.filter((param) => param.kind === 'pointer');
  // A buffer may be longer than its cap, but what went there would be missing from the result.
  const extents = pointers.map((param) => ({
    param,
    length:
      outs.find(({ out }) => out.name === param.name)?.cap ??
      list.lengthOf(variant.arrayOf(param.name)),
    isCleared: clears.some(({ array }) => array === param.name),
  }));
  const allocated = outs.filter((each) => !isCallers(each));
  const callers = callersArrays(extents, allocated, variant);
  checks.overlaps(callers.map(({ param }) => param));
  const copies = features.includes('overlaps') ? checks.sharedBuffers(callers) : [];

  const unzeroed = allocated.filter(({ out, to }) => out.filled && to === 'allocated');
  const beyondLimits = unzeroed.length > 0 ? checks.fallback.beyondLimits() : undefined;
  const toTwin = checks.fallback.twinCondition();

  for (const each of allocated) {
    const { out, to, cap, shape } = each;
    // An out is only proven to be filled within the limits.
    const zeroedIf = unzeroed.includes(each) ? beyondLimits : undefined;
    // The gaps between lines are in a stand-in, if there are any.
    const length =
      out.shape && shapes.findsStride(out)
        ? checks.quantity({ role: 'size', array: out.name, expr: productOf(out.shape) })
        : cap;
    list.add({
      kind: 'allocate',
      array: out.name,
      element: out.element,
      length: shape && shape.length > 1 ? list.inlined(length) : length,
      shapeOf: out.shapeOf && variant.arrayOf(out.shapeOf),
      ...(shape && to === 'allocated' && { shape }),
      zeroed: !out.filled || to === 'scalar',
      ...(zeroedIf && { zeroedIf }),
      scratch: to !== 'allocated',
    });
  }
  list.add({
    kind: 'call',
    args: exported.params.map((param) => argumentOf(param, collapses, variant)),
    ...(toTwin && { twin: { ...toTwin, lengths: extents.map(({ length }) => length) } }),
    ...(copies.length > 0 && { copies }),
    ...(clears.length > 0 && { clears }),
  });
  checkCounts(true);

  const params = paramsOf(ruling, variant, outs, features);
  const results = resultsOf(ruling, variant, outs, counts, features);
  return {
    name: variant.name,
    params,
    steps: list.finish(results),
    results,
    ...(stacking.plan && { stack: stacking.plan }),
    ...(strided.length > 0 && { strided }),
  };
}

/** An array that leaves the signature gives no length: the input that stands for it does. */
function sourcesIn({ arrayOf }: Variant, collapses: Collapses): Collapses {
  return new Map(
    Array.from(collapses, ([name, source]) => [name, { ...source, array: arrayOf(source.array) }]),
  );
}

/** Returns the arrays whose strides it has found. */
function checkInputs(
  ruling: Ruling,
  variant: Variant,
  checks: Checks,
  shapes: ShapeChecks,
): StridedArray[] {
  const [{ exported, sizes }, { arrayOf }] = [ruling, variant];
  const inputs = inputsOf(exported).filter((param) => param.kind === 'pointer');
  for (const { name, shape } of inputs) if (shape) shapes.rank(arrayOf(name), shape);
  checks.lengths();
  // A buffer's stride is read before its shape is compared.
  for (const out of ruling.outs.filter((each) => shapes.findsStride(each))) {
    if (out.shape && variant.destinationOf(out) === 'buffer') shapes.rank(out.name, out.shape);
  }
  const strided = defineStrides(ruling, variant, checks);
  shapes.strides();
  for (const condition of exported.requires) checks.requirement(condition);
  checks.limits();

  for (const param of inputs) {
    const [array, size] = [arrayOf(param.name), sizes.get(param.name)];
    if (size && param.shape) shapes.input(array, param, param.shape, size);
    else if (size) checks.inputSize(array, size);
  }
  return strided;
}

function placeOuts(
  { exported, outs }: Ruling,
  { arrayOf, destinationOf }: Variant,
  checks: Checks,
  shapes: ShapeChecks,
): PlacedOut[] {
  const capOf = ({ name, cap }: Out) => ({ role: 'cap', array: name, expr: cap }) as const;
  const placed = outs.map((out) => {
    const [to, shape] = [destinationOf(out), shapes.out(out)];
    const array = arrayOf(out.name);
    if (array !== out.name) shapes.factors(out);
    const cap = checks.elements(capOf(out));
    if (to === 'buffer' && out.shape && shape && shapes.measures(out.shape)) {
      shapes.exactly(array, out.shape, shape);
    } else if (isCallers({ to })) {
      checks.atLeast({ ...capOf(out), array });
    }
    shapes.cap(out, cap);
    return { out, to, cap, shape };
  });

  for (const reference of countReferences(exported)) {
    if (reference.kind !== 'element') continue;
    const cap = placed.find(({ out }) => out.name === reference.array)?.cap;
    checks.roomForCount(reference.array, cap ?? checks.list.lengthOf(reference.array));
  }
  for (const { out, cap } of placed) {
    if (out.need) checks.capHolds(capOf(out), cap, out.need);
    if (out.worstCase) checks.fallback.worstCase(out.name, cap, out.worstCase);
  }
  return placed;
}

/** A buffer is cleared whenever a new array in its place would be zeroed. */
function clearingsOf(outs: readonly PlacedOut[], checks: Checks): Clearing[] {
  return outs.flatMap(({ out: { name: array, filled }, to, cap: length }) => {
    if (to !== 'buffer') return [];
    if (!filled) return { array, length };
    const when = checks.fallback.beyondLimits();
    return when ? { array, length, when } : [];
  });
}

function isCallers({ to }: Pick<PlacedOut, 'to'>): boolean {
  return to === 'buffer' || to === 'input' || to === 'start of input';
}

/** Each array once. An input that is written over goes by the pointer that writes it. */
function callersArrays(
  extents: readonly Extent[],
  allocated: readonly PlacedOut[],
  { arrayOf }: Variant,
): Extent[] {
  const writers = new Map(
    extents.flatMap(({ param }) =>
      arrayOf(param.name) === param.name ? [] : [[arrayOf(param.name), param] as const],
    ),
  );
  return extents
    .filter(({ param: { name } }) => arrayOf(name) === name)
    .filter(({ param }) => !allocated.some(({ out }) => out.name === param.name))
    .map((extent) => {
      const writer = writers.get(extent.param.name);
      return writer
        ? { ...extent, param: { ...writer, name: extent.param.name }, isBuffer: true }
        : extent;
    });
}

function argumentOf(param: Scalar | Pointer, collapses: Collapses, { arrayOf }: Variant): Argument {
  const { name } = param;
  if (param.kind === 'pointer') {
    return { kind: 'array', name: arrayOf(name), mutable: param.type.mutable };
  }
  return collapses.has(name) && isIntegerType(param.scalar)
    ? { kind: 'local', name, type: param.scalar }
    : { kind: 'scalar', name };
}
