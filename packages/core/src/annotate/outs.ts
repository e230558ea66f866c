// The `*mut` inputs that a wrapper can allocate, since nothing that they held before can show.
import { survey, tallyOf, type Contents } from '../analysis/layout';
import type { Program } from '../body/program';
import { reachOf } from '../body/reach';
import type { Expr } from '../model/module';
import { productOf, strideOf } from '../model/shapes';
import type { Bindable } from '../plan/rules/support';
import type { Declaration } from './annotations';
import { asCalled, carriersOf, holdsJust, nameOf, soundLengths, type Surveyed } from './arrays';

export type Declarations = Map<Surveyed, Declaration>;

/** What becomes of the old contents of each `*mut` input. The `declarable` will have their axes checked. */
export function contentsOf(
  program: Program,
  exported: Bindable,
  arrays: readonly Surveyed[],
  declarable: readonly Surveyed[],
): Map<Surveyed, Contents> {
  // A pointer that is written though it is not `*mut` is bound as if it were, but can be no out.
  const types = program.signature(exported.name)?.params ?? [];
  // What lies between lines is only seen for what it is once their stride is written.
  const written = arrays.filter(({ param, stride }) => {
    const type = types[exported.params.indexOf(param)];
    return type?.kind === 'pointer' && type.mutable && !param.out && stride === param.stride;
  });
  // Only what no wrapper lets be negative: `if mode < 0 { return }` leaves an array as it was.
  const axes = declarable.flatMap(({ lengths }) => lengths.flatMap((each) => nameOf(each) ?? []));
  const found = survey(program, asCalled(exported), new Set([...soundLengths(exported), ...axes]));
  return new Map(written.map((each) => [each, found.contentsOf(each.param.name, each.lengths)]));
}

/** The outs among them. Those that are `staying` are passed over. */
export function outsOf(
  program: Program,
  exported: Bindable,
  contents: ReadonlyMap<Surveyed, Contents>,
  staying: ReadonlySet<string>,
): Declarations {
  const carriers = carriersOf(exported);
  const free = [...contents.keys()].filter(({ param: { name, shape }, lengths }) => {
    const agrees = !shape || holdsJust(exported, lengths, productOf(shape));
    return agrees && !staying.has(name) && !carriers.has(name);
  });
  const replaced = free.filter((each) => contents.get(each) === 'replaced');
  const outs: Declarations = new Map(replaced.map((each) => [each, asOut(exported, each)]));

  const body = reachOf(program, exported.name).bodies.get(exported.name);
  for (const array of free.filter((each) => contents.get(each) === 'kept')) {
    const [cap, second] = array.lengths;
    const tally =
      body && !second && !array.param.shape ? tallyOf(body, array.param.name) : undefined;
    if (tally?.kind === 'returned') outs.set(array, { cap, count: 'return' });
    const cell =
      tally?.kind === 'element' && replaced.find(({ param }) => param.name === tally.array);
    // The cell is used up, and so has no result to shape.
    if (cell)
      outs
        .set(array, { cap, count: cell.param.name })
        .set(cell, { cap: asOut(exported, cell).cap });
  }
  return outs;
}

function asOut({ params }: Bindable, array: Surveyed): Declaration {
  const own = array.param.shape;
  const stride = strideOf(array.param, params);
  if (own && stride) return { cap: productOf([...own.slice(0, 1), stride]) };
  const shape = own ? undefined : shapeToWrite(array);
  return { cap: productOf(own ?? array.lengths), ...(shape && { shape }) };
}

/** One axis is what a cap says already, but a single number is better returned as one. */
export function shapeToWrite({ param, lengths }: Surveyed): readonly Expr[] | undefined {
  const [first, second] = lengths;
  if (second) return lengths;
  const isCell = first?.kind === 'integer' && first.value === 1n;
  return isCell && param.element.kind === 'primitive' ? [] : undefined;
}
