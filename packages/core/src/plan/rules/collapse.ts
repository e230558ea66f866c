import { leavesOf } from '../../model/expression';
import { formatReference, type Expr, type Reference } from '../../model/module';
import { LENGTH_NAMES } from '../../model/names';
import type { Notation } from '../../model/print-expression';
import { isIntegerType } from '../../model/types';
import { follows, isAbout, outgrows } from './growth';
import type { Bindable, Pointer, Scalar } from './support';

/** What gives a parameter its value: the length of an array or of one of its axes, or its stride. */
export interface Source {
  readonly array: string;
  readonly axis?: number;
  readonly stride?: true;
}

/** The integer parameters that leave the signature. */
export type Collapses = ReadonlyMap<string, Source>;

/** The array whose whole length the parameter is, if any. */
export function giverOf(param: string, collapses: Collapses): string | undefined {
  const source = collapses.get(param);
  return source?.axis === undefined && !source?.stride ? source?.array : undefined;
}

/** The parameters that are the array's whole length. */
export function lengthsGivenBy(array: string, collapses: Collapses): string[] {
  return [...collapses.keys()].filter((param) => giverOf(param, collapses) === array);
}

/** The parameters that the collapsing rules look at: all but the outs. */
export function inputsOf({ params }: Bindable): (Scalar | Pointer)[] {
  return params.filter((param) => !param.out);
}

/** `withAxes` is for a language whose arrays have shapes. */
export function collapse(exported: Bindable, withAxes = false): Collapses {
  const inputs = inputsOf(exported);
  const collapses = new Map<string, Source>();
  const strides = new Set(exported.params.map(({ stride }) => stride));
  const add = (length: string | undefined, array: Scalar | Pointer | undefined): void => {
    if (length !== undefined && array && !collapses.has(length) && !strides.has(length))
      collapses.set(length, { array: array.name });
  };

  // An axis that is just a parameter is read from the first input that has it.
  for (const { name: array, shape = [] } of withAxes ? inputs : []) {
    shape.forEach((each, axis) => {
      if (each.kind !== 'leaf' || each.leaf.kind !== 'input' || collapses.has(each.leaf.name))
        return;
      collapses.set(each.leaf.name, shape.length === 1 ? { array } : { array, axis });
    });
  }

  // What the author declared comes first: `@size a: p`.
  for (const param of inputs) {
    const declared = param.size?.declared;
    if (declared?.kind === 'leaf' && declared.leaf.kind === 'input') add(declared.leaf.name, param);
  }

  const named = namedArrays(exported);
  for (const [length, array] of named) add(length, chooseGiver(exported, length, array, named));
  return collapses;
}

/** By length, the array that the specification gives it to. */
export function namedArrays(exported: Bindable): Map<string, Scalar | Pointer> {
  const inputs = inputsOf(exported);
  const named = new Map<string, Scalar | Pointer>();
  // An integer with a length's name, straight after a pointer.
  inputs.forEach((param, index) => {
    const before = inputs[index - 1];
    const isLength =
      param.kind === 'scalar' && isIntegerType(param.scalar) && LENGTH_NAMES.has(param.name);
    if (isLength && before && canGiveLength(before)) named.set(param.name, before);
  });
  // A kernel's bound, whatever its name.
  const [bound, last] = [inputs.at(-1)?.name, inputs.findLast(canGiveLength)];
  if (exported.kernel && bound !== undefined && last && !named.has(bound)) named.set(bound, last);
  return named;
}

/**
 * The array that the body shows a length to be of. Room for a result may be tight or roomy, so it
 * never takes a length from an input that the length counts.
 */
function chooseGiver(
  exported: Bindable,
  length: string,
  named: Scalar | Pointer,
  all: ReadonlyMap<string, Scalar | Pointer>,
): Scalar | Pointer {
  // Where the metadata does not say, an input is taken at the word of its signature.
  const { proven, unknown } = named.size ?? {};
  const isPresumed =
    !isWritten(named) && unknown !== 'data' && !(proven && outgrows(proven, length));
  const isCounted = (array: Scalar | Pointer): boolean => {
    const { countedBy, proven: size, worstCase } = array.size ?? {};
    const mayBe = !size || (!!worstCase && isAbout(size, length));
    return mayBe && (countedBy?.includes(length) ?? (array === named && isPresumed));
  };
  // With no guards, nothing else would hold an array that has no proof to a size.
  if (!exported.guard && !proven && (unknown !== 'data' || isCounted(named))) return named;

  const arrays = inputsOf(exported).filter(canGiveLength).toReversed();
  const sized = arrays.filter(({ size }) => follows(size?.proven, length));
  const exact = sized.filter(({ size }) => !size?.worstCase);
  // A guess leaves alone an array that has a length of its own.
  const isFree = (array: Scalar | Pointer): boolean =>
    array === named || ![...all.values()].includes(array);
  const counted = arrays.filter((each) => isFree(each) && isCounted(each));
  const worst = sized.filter(isFree);
  const ranked = [
    exact.filter(({ size }) => !isModal(size?.proven, length)),
    exact,
    counted.filter(
      (each) => !isWritten(each) || (each === named && each.size?.worstCase !== 'data'),
    ),
    counted.filter((each) => each === named),
    worst.filter(({ size }) => size?.worstCase === 'path'),
    worst,
  ].map(
    (some) =>
      some.find((each) => each === named) ?? some.find((each) => !isWritten(each)) ?? some[0],
  );
  return ranked.find(Boolean) ?? named;
}

/** Whether a mode may leave the array unused, as in `has_bias != 0 ? n : 0`. */
function isModal(size: Expr | undefined, length: string): boolean {
  if (size?.kind !== 'conditional') return false;
  const { relation, left, right } = size.condition;
  const tested = [left, right].flatMap((each) => leavesOf(each)).map(formatReference);
  return (
    (['==', '!='].includes(relation) && !tested.includes(length)) || isModal(size.then, length)
  );
}

function isWritten(param: Scalar | Pointer): boolean {
  return param.kind === 'pointer' && param.type.mutable;
}

function canGiveLength(param: Scalar | Pointer): boolean {
  return param.kind === 'pointer' && !param.size?.declared && param.size?.unknown !== 'declared';
}

/** The caller never sees a length, so messages and docs call it `len(<array>)`. Shapes show an axis. */
export function callersName(param: string, collapses: Collapses): string {
  const array = giverOf(param, collapses);
  return array ? `len(${array})` : param;
}

/** "the length of `a`", "axis 1 of `a`" */
export function describeSource({ array, axis, stride }: Source): string {
  if (stride) return `the stride of \`${array}\``;
  return `${axis === undefined ? 'the length' : `axis ${axis}`} of \`${array}\``;
}

/** What has as many elements as a collapsed parameter says: "`a`", "axis 1 of `a`" */
export function describeGiver(param: string, collapses: Collapses): string {
  const source = collapses.get(param) ?? { array: param };
  return source.axis === undefined && !source.stride
    ? `\`${source.array}\``
    : describeSource(source);
}

export function callersNotation(collapses: Collapses): Notation<Reference> {
  return {
    leaf: (each) =>
      each.kind === 'input' ? callersName(each.name, collapses) : formatReference(each),
  };
}
