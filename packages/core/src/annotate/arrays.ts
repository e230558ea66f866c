// What the body shows of each array of an export, and which of that a caller can be held to.
import { survey, type Layout, type Survey } from '../analysis/layout';
import { indexingBy, LINK } from '../body/indexing';
import type { Program } from '../body/program';
import { leaf, leavesOf } from '../model/expression';
import { formatReference, type Export, type Expr } from '../model/module';
import { productOf } from '../model/shapes';
import { integerTypeOf } from '../model/types';
import { demandsOf } from '../plan/contract';
import { collapse, lengthsGivenBy } from '../plan/rules/collapse';
import { countReferences } from '../plan/rules/outs';
import { findShortfall } from '../plan/rules/proven';
import type { Bindable, Pointer } from '../plan/rules/support';
import { isMisread } from './collapses';

export interface Surveyed extends Layout {
  readonly param: Pointer;
  readonly lengths: readonly Expr[];
}

export function pointersOf({ params }: Bindable): Pointer[] {
  return params.filter((param) => param.kind === 'pointer');
}

/** The parameter that an expression is, if it is nothing more. */
export function nameOf(expr: Expr | undefined): string | undefined {
  return expr?.kind === 'leaf' ? formatReference(expr.leaf) : undefined;
}

export function namesIn(expr: Expr | undefined): string[] {
  return expr ? leavesOf(expr).map(formatReference) : [];
}

/** The export with all that a wrapper refuses as its requirements, for the analysis to rest on. */
export function asCalled(exported: Bindable): Export {
  const requires = demandsOf({ ...exported, limits: undefined });
  return { ...exported, requires, returns: undefined };
}

/** The arrays for which axes are proven. */
export function surveyArrays(program: Program, exported: Bindable): Surveyed[] {
  const proven = pointersOf(exported).filter(({ size }) => size?.proven);
  const lengths = new Set(soundLengths(exported));
  const surveys = new Map<string, Survey>();
  const layoutOf = (param: Pointer, natural: readonly string[]): Surveyed[] => {
    const found =
      surveys.get(natural.join()) ?? survey(program, asCalled(exported), new Set(natural));
    surveys.set(natural.join(), found);
    // With its stride left free, an array has at best one axis that spans all its lines.
    const dense = found.layoutOf(param.name, lengths);
    const isDense = dense && dense.axes.length > 1 && !param.stride;
    const layout = isDense ? dense : (found.stridedLayoutOf(param.name, lengths) ?? dense);
    if (!layout) return [];
    const axes = layout.axes.map(({ length }) => length);
    // A parameter that is no axis may well be negative, and the array then need more.
    const kept = new Set([...lengths, ...axes.flatMap(namesIn), layout.stride]);
    const free = namesIn(param.size?.proven).filter((each) => !kept.has(each));
    const fewer = natural.filter((each) => !free.includes(each));
    return fewer.length < natural.length
      ? layoutOf(param, fewer)
      : [{ ...layout, param, lengths: axes }];
  };
  const counts = [...new Set(proven.flatMap(({ size }) => namesIn(size?.proven)))];
  const all = proven.flatMap((param) => layoutOf(param, counts));
  return all.filter((each) => !each.stride || isStride(exported, each, all));
}

/** A parameter that also counts something cannot leave the signature as a stride. */
function isStride(
  exported: Bindable,
  { param, stride }: Surveyed,
  all: readonly Surveyed[],
): boolean {
  if (param.shape) return param.stride === stride;
  const counts = pointersOf(exported).flatMap(({ name, shape = [], out, size, stride: own }) => {
    const found = all.find((each) => each.param.name === name);
    const isLike = (own ?? found?.stride) === stride;
    const sizes = isLike ? [] : [out?.cap, size?.declared, size?.proven];
    return [...shape, ...(found?.lengths ?? []), ...sizes].flatMap(namesIn);
  });
  const isFree = exported.params.every(
    (each) => each.name !== stride || each.default === undefined,
  );
  return isFree && !counts.includes(stride ?? '');
}

/** The parameters that collapse as they should. */
export function soundLengths(exported: Bindable): string[] {
  const sources = [...collapse(exported, true)];
  return sources.flatMap(([length, { array }]) =>
    isMisread(exported, length, array) ? [] : length,
  );
}

/** The one length by which the body plainly goes through the array, whatever else it does with it. */
export function loopedOver(program: Program, exported: Bindable, array: string): Expr | undefined {
  const [name, other] = soundLengths(exported).filter(
    (each) => indexingBy(program, exported.name, each).get(array)?.any === LINK.direct,
  );
  const type = integerTypeOf(exported.params.find((each) => each.name === name)?.type);
  return name && type && !other ? leaf({ kind: 'input', name, type }) : undefined;
}

/** The arrays that a `count` is read from. */
export function carriersOf(exported: Bindable): Set<string> {
  return new Set(
    countReferences(exported).flatMap((each) => (each.kind === 'element' ? each.array : [])),
  );
}

/** Whether the axes hold that many elements, by the test that a build makes of a shape. */
export function holdsJust({ requires }: Bindable, axes: readonly Expr[], size: Expr): boolean {
  const held = productOf(axes);
  return !findShortfall(size, held, requires) && !findShortfall(held, size, requires);
}

/** A parameter that has a default must stay in the signature. */
export function hasDefault({ params }: Bindable, axes: readonly Expr[]): boolean {
  const names = axes.map(nameOf);
  return params.some((each) => each.default !== undefined && names.includes(each.name));
}

/** Whether the axes of an input may be declared: its author has not, and no valid call needs less. */
export function isDeclarable(
  exported: Bindable,
  array: Surveyed,
  all: readonly Surveyed[],
): boolean {
  const { param, lengths, reads } = array;
  const { declared, unknown, worstCase } = param.size ?? {};
  if (param.out ?? declared ?? unknown) return false;

  const names = lengths.map(nameOf);
  if (hasDefault(exported, lengths)) return false;
  // In `f(x, n, k)`, `n` is the length of `x`, though only `k` elements may be used.
  const own = lengthsGivenBy(param.name, collapse(exported));
  if (own.some((each) => !names.includes(each) && !isMisread(exported, each, param.name)))
    return false;

  // A filter's output may well be shorter than its worst case. A table whose length is a parameter
  // of its own is not.
  if (!worstCase || (worstCase === 'path' && (reads || lengths.length > 1))) return true;
  const [outer] = names;
  const isSurer = ({ param: { size }, lengths: others }: Surveyed): boolean =>
    size?.worstCase !== 'data' && others.map(nameOf).includes(outer);
  return reads && outer !== undefined && !all.some((each) => each !== array && isSurer(each));
}
