// The shapes of one axis, with which a kernel of one row takes a stack.
import type { Proviso } from '../analysis/layout';
import type { Program } from '../body/program';
import type { Expr } from '../model/module';
import { factorsOf } from '../model/shapes';
import { collapse, lengthsGivenBy } from '../plan/rules/collapse';
import type { Bindable, Pointer } from '../plan/rules/support';
import { NOTHING, type Annotations } from './annotations';
import {
  carriersOf,
  hasDefault,
  holdsJust,
  isDeclarable,
  loopedOver,
  nameOf,
  namesIn,
  pointersOf,
  soundLengths,
  surveyArrays,
  type Surveyed,
} from './arrays';
import { shapeToWrite } from './outs';
import { newRequirements } from './requirements';

interface Row {
  readonly param: Pointer;
  readonly shape: readonly Expr[];
  readonly provisos: readonly Proviso[];
}

/**
 * It is asked once the sizes are settled, since only then is an export seen to be element-wise.
 * Each shape takes the place of a `@size` that is among the `written`.
 */
export function rowShapes(program: Program, exported: Bindable, written: Annotations): Annotations {
  // All of an array of any shape is one call to these, and must stay so.
  if (exported.elementwise ?? exported.parallel) return NOTHING;
  const all = surveyArrays(program, exported);
  const isResized = ({ name }: Pointer): boolean => written.arrays.get(name)?.size !== undefined;
  const surveyed = all
    .filter((each) => isOneRow(exported, each, all))
    .filter((each) => isResized(each.param) || isWanted(exported, each))
    .map((each): Row => ({
      param: each.param,
      shape: shapeToWrite(each) ?? each.lengths,
      provisos: each.axes.flatMap(({ provisos }) => provisos),
    }));
  const guarded = pointersOf(exported)
    .filter((param) => !all.some((each) => each.param === param))
    .flatMap((param) => rowByLength(program, exported, param));
  const candidates = [...surveyed, ...guarded];
  const rows = takesStack(exported, candidates)
    ? candidates
    : surveyed.filter(({ param }) => isResized(param));

  const requires = newRequirements(
    exported,
    rows.flatMap(({ provisos }) => provisos),
  );
  const arrays = new Map(rows.map(({ param, shape }) => [param.name, { shape, size: undefined }]));
  return { arrays, requires };
}

/** Whether the array has no shape yet, and a caller can be held to just its one axis. */
function isOneRow(exported: Bindable, array: Surveyed, all: readonly Surveyed[]): boolean {
  const { param, lengths } = array;
  const [axis, second] = lengths;
  if (!axis || second || param.shape || !isAxis(axis)) return false;
  if (hasDefault(exported, lengths)) return false;
  if (param.out?.count ?? carriersOf(exported).has(param.name)) return false;
  const declared = param.out?.cap ?? param.size?.declared;
  return declared ? holdsJust(exported, lengths, declared) : isDeclarable(exported, array, all);
}

/** `width * height` elements in one loop are an array whose axes are not known. */
function isAxis(length: Expr): boolean {
  return factorsOf(length).filter((each) => namesIn(each).length > 0).length < 2;
}

/** Any other input may be a table of any shape, which all rows share as it is. */
function isWanted(exported: Bindable, array: Surveyed): boolean {
  const { param, lengths } = array;
  const { declared, proven } = param.size ?? {};
  if (soundLengths(exported).includes(nameOf(lengths[0]) ?? '')) return true;
  // If a label for each row were taken as shared, every row would get the first.
  if (!param.type.mutable) return shapeToWrite(array) !== undefined;
  return !!(param.out ?? declared ?? (proven && holdsJust(exported, lengths, proven)));
}

/** An array that is also indexed by data has no proven axes, but the length that it gives is one. */
function rowByLength(program: Program, exported: Bindable, param: Pointer): Row[] {
  const length = loopedOver(program, exported, param.name);
  const gives = lengthsGivenBy(param.name, collapse(exported, true));
  const isOwn = length && gives.includes(nameOf(length) ?? '');
  return isOwn && !param.shape && !param.size?.declared
    ? [{ param, shape: [length], provisos: [] }]
    : [];
}

/** Whether an input would have axes, and nothing would make the export refuse a stack. */
function takesStack(exported: Bindable, rows: readonly Row[]): boolean {
  const shapeOf = (param: Pointer): readonly Expr[] | undefined =>
    param.shape ?? rows.find((each) => each.param === param)?.shape;
  const pointers = pointersOf(exported);
  return (
    pointers.some((each) => !each.out && (shapeOf(each)?.length ?? 0) > 0) &&
    pointers.every((each) => (each.out ? !each.out.count : !each.type.mutable || shapeOf(each)))
  );
}
