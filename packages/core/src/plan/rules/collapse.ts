import { formatReference, WORST_CASES, type Reference } from '../../model/module';
import { LENGTH_NAMES } from '../../model/names';
import type { Notation } from '../../model/print-expression';
import { isIntegerType } from '../../model/types';
import { follows } from './proven';
import type { Bindable, Pointer, Scalar } from './support';

/** What gives a parameter its value: the length of an array, or of one of its axes. */
export interface Source {
  readonly array: string;
  readonly axis?: number;
}

/** The integer parameters that leave the signature. */
export type Collapses = ReadonlyMap<string, Source>;

/** The array whose whole length the parameter is, if any. */
export function giverOf(param: string, collapses: Collapses): string | undefined {
  const source = collapses.get(param);
  return source?.axis === undefined ? source?.array : undefined;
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
  const add = (length: string | undefined, array: Scalar | Pointer | undefined): void => {
    if (length !== undefined && array && !collapses.has(length))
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

  // Where the body shows that the array does not follow its length, one that does gives it.
  const addBest = (length: string | undefined, array: Scalar | Pointer | undefined): void => {
    if (length === undefined || !array) return;
    const { proven, unknown } = array.size ?? {};
    const followers = inputs.filter(
      (each) => canGiveLength(each) && each.size?.proven && follows(each.size.proven, length),
    );
    const stays = proven ? followers.includes(array) : unknown !== 'data' && !exported.guard;
    const first = stays ? array : (followers.at(-1) ?? array);
    // An array may be shorter than its worst case, so one that is surer to be used to its end wins.
    const surest = followers.reduceRight((a, b) => (doubtOf(b) < doubtOf(a) ? b : a), first);
    add(length, surest);
  };

  // An integer with a length's name, straight after a pointer.
  inputs.forEach((param, index) => {
    const before = inputs[index - 1];
    const named =
      param.kind === 'scalar' && isIntegerType(param.scalar) && LENGTH_NAMES.has(param.name);
    if (named && before && canGiveLength(before)) addBest(param.name, before);
  });

  // A kernel's bound, whatever its name.
  if (exported.kernel) addBest(inputs.at(-1)?.name, inputs.findLast(canGiveLength));
  return collapses;
}

function doubtOf({ size }: Scalar | Pointer): number {
  return [undefined, ...WORST_CASES].indexOf(size?.worstCase);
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
export function describeSource({ array, axis }: Source): string {
  return `${axis === undefined ? 'the length' : `axis ${axis}`} of \`${array}\``;
}

/** What has as many elements as a collapsed parameter says: "`a`", "axis 1 of `a`" */
export function describeGiver(param: string, collapses: Collapses): string {
  const source = collapses.get(param) ?? { array: param };
  return source.axis === undefined ? `\`${source.array}\`` : describeSource(source);
}

export function callersNotation(collapses: Collapses): Notation<Reference> {
  return {
    leaf: (each) =>
      each.kind === 'input' ? callersName(each.name, collapses) : formatReference(each),
  };
}
