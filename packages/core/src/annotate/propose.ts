// What the body of one export supports, beyond what its author has written.
import type { Program } from '../body/program';
import { usesParam } from '../body/uses';
import { productOf } from '../model/shapes';
import { stopsEarly } from '../plan/rules/misread-lengths';
import type { Bindable } from '../plan/rules/support';
import { NOTHING, type Annotations, type Declaration } from './annotations';
import {
  carriersOf,
  hasDefault,
  holdsJust,
  isDeclarable,
  loopedOver,
  nameOf,
  pointersOf,
  soundLengths,
  surveyArrays,
  type Surveyed,
} from './arrays';
import { withCollapsesUndone, withMinimumsKept } from './collapses';
import { contentsOf, outsOf, shapeToWrite, type Declarations } from './outs';
import { newRequirements, wholeSteps } from './requirements';

export interface Proposal extends Annotations {
  /** The `*mut` inputs that are never read, but are not shown to be wholly written. */
  readonly partlyWritten: readonly string[];
}

/**
 * Requirements come by themselves, since the body may show more once it can rest on them. So this
 * is asked again after each answer is written, until it has nothing to add. The arrays that are
 * `staying` are not made outs. The `gradients` are, even if the body adds to them.
 */
export function propose(
  program: Program,
  exported: Bindable,
  staying: ReadonlySet<string>,
  gradients: ReadonlySet<string>,
): Proposal {
  // No requirement mends that loop, and sizes that were fitted to it would silence its warning.
  if (exported.params.some(({ name }) => stopsEarly(exported, name))) {
    return { ...NOTHING, partlyWritten: [] };
  }
  const arrays = surveyArrays(program, exported);
  const tails = newRequirements(exported, wholeSteps(exported, arrays));
  if (tails.length > 0) return { ...NOTHING, requires: tails, partlyWritten: [] };

  const declarable = arrays.filter((each) => isDeclarable(exported, each, arrays));
  const contents = contentsOf(program, exported, arrays, declarable);
  for (const each of contents.keys())
    if (gradients.has(each.param.name)) contents.set(each, 'replaced');
  const outs = outsOf(program, exported, contents, staying);
  const declarations: Declarations = new Map(
    arrays.flatMap((each) => {
      const found =
        outs.get(each) ?? (declarable.includes(each) ? asInput : besideSize)(exported, each);
      return found ? [[each, found]] : [];
    }),
  );

  const axes = [...declarations.keys()].flatMap((each) => each.axes);
  const requires = newRequirements(
    exported,
    axes.flatMap(({ provisos }) => provisos),
  );
  if (requires.length > 0) return { ...NOTHING, requires, partlyWritten: [] };

  const byName = new Map(Array.from(declarations, ([{ param }, each]) => [param.name, each]));
  for (const { name, type, out, size } of pointersOf(exported)) {
    // One that is also indexed by data, as by a label, has no proof.
    const isOpen =
      gradients.has(name) && type.mutable && !out && !size?.proven && !staying.has(name);
    const cap = isOpen && loopedOver(program, exported, name);
    if (cap) byName.set(name, { cap });
  }
  const plain = arrays.filter(
    (each) => !each.stride && each.axes.every(({ provisos }) => provisos.length === 0),
  );
  const sizes = new Map(plain.map(({ param, lengths }) => [param.name, productOf(lengths)]));
  const partly = arrays.filter(
    (each) => !each.reads && contents.get(each) === 'kept' && !outs.has(each),
  );
  const undone = withCollapsesUndone(exported, byName, sizes, (...args) =>
    usesParam(program, exported.name, ...args),
  );
  return {
    arrays: withMinimumsKept(exported, undone, sizes),
    requires: [],
    partlyWritten: partly.map(({ param }) => param.name),
  };
}

function asInput(exported: Bindable, { lengths, stride }: Surveyed): Declaration | undefined {
  if (stride) return { shape: lengths, stride };
  const [size, second] = lengths;
  if (second) return { shape: lengths };
  const length = nameOf(size);
  return length && !soundLengths(exported).includes(length) ? { size } : undefined;
}

/** For an array whose cap or `@size` is the author's, and is just what the axes hold. */
function besideSize(exported: Bindable, array: Surveyed): Declaration | undefined {
  const { name, out, size, shape: own } = array.param;
  const [declared, shape] = [out?.cap ?? size?.declared, shapeToWrite(array)];
  if (!declared || !shape || (own ?? out?.count ?? array.stride) || carriersOf(exported).has(name))
    return undefined;
  if (!out && (shape.length === 0 || hasDefault(exported, shape))) return undefined;
  return holdsJust(exported, shape, declared) ? { shape } : undefined;
}
