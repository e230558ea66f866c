// The shapes of one axis, with which a kernel of one row takes a stack.
import type { Program } from '../body/program';
import type { Expr } from '../model/module';
import { factorsOf } from '../model/shapes';
import type { Bindable } from '../plan/rules/support';
import type { Annotations, Declaration } from './annotations';
import {
  carriersOf,
  hasDefault,
  holdsJust,
  isDeclarable,
  nameOf,
  namesIn,
  pointersOf,
  soundLengths,
  surveyArrays,
  type Surveyed,
} from './arrays';
import { shapeToWrite } from './outs';

/**
 * It is asked once the sizes are settled, since only then is an export seen to be element-wise.
 * Each shape takes the place of a `@size` that is among the `written`.
 */
export function rowShapes(
  program: Program,
  exported: Bindable,
  written: Annotations,
): Annotations['arrays'] {
  // All of an array of any shape is one call to these, and must stay so.
  if (exported.elementwise ?? exported.parallel) return new Map();
  const all = surveyArrays(program, exported);
  const flat = all.filter((each) => isOneRow(exported, each, all));
  const lengths = soundLengths(exported);
  const resized = flat.filter(({ param }) => written.arrays.get(param.name)?.size);
  // An input that gives no length and is only read may be a table, which all rows share as it is.
  const wanted = flat.filter((each) => {
    const { out, type, size: { declared, proven } = {} } = each.param;
    const isExact = out ?? declared ?? (proven && holdsJust(exported, each.lengths, proven));
    const isLength = lengths.includes(nameOf(each.lengths[0]) ?? '');
    return resized.includes(each) || isLength || (type.mutable && isExact);
  });

  const shaped = pointersOf(exported).filter(
    (param) => param.shape ?? wanted.some((each) => each.param === param),
  );
  const takesStack =
    shaped.some(({ out }) => !out) &&
    pointersOf(exported).every((each) =>
      each.out ? !each.out.count : !each.type.mutable || shaped.includes(each),
    );
  return new Map(
    (takesStack ? wanted : resized).map((each): [string, Declaration] => [
      each.param.name,
      { shape: shapeToWrite(each) ?? each.lengths, size: undefined },
    ]),
  );
}

/** Whether the array has no shape yet, and a caller can be held to just its one axis. */
function isOneRow(exported: Bindable, array: Surveyed, all: readonly Surveyed[]): boolean {
  const { param, lengths, axes } = array;
  const [axis, second] = lengths;
  if (!axis || second || param.shape || !isAxis(axis) || hasDefault(exported, lengths))
    return false;
  if (axes.some(({ provisos }) => provisos.length > 0)) return false;
  if (param.out?.count ?? carriersOf(exported).has(param.name)) return false;
  const declared = param.out?.cap ?? param.size?.declared;
  return declared ? holdsJust(exported, lengths, declared) : isDeclarable(exported, array, all);
}

/** `width * height` elements in one loop are an array whose axes are not known. */
function isAxis(length: Expr): boolean {
  return factorsOf(length).filter((each) => namesIn(each).length > 0).length < 2;
}
