// The axes of an array: those of the guesses within which every access is proven to stay.
import { floor } from '../algebra/atoms';
import { BEFORE_CALL, lowerBound, settle, upperBound } from '../algebra/bounds';
import { assume, type Facts } from '../algebra/facts';
import {
  add,
  atomsOf,
  commonFactor,
  constantPart,
  fromAtom,
  LEVEL,
  levelOf,
  multiply,
  subtract,
  topAtom,
  valueOf,
  ZERO,
  type Polynomial,
} from '../algebra/polynomial';
import { proves, provesAtMost } from '../algebra/prove';
import type { Footprint } from '../walk/trail';
import { boxOf, divide, productOf, type Side } from './coordinates';
import { innerAxesOf, stepsAround, stridesOf } from './strides';

/** What a parameter must be for the accesses to stay within the axis that it is. */
export interface Proviso {
  readonly param: string;
  readonly kind: 'least' | 'multiple';
  readonly value: bigint;
}

export interface Axis {
  readonly length: Polynomial;
  readonly provisos: readonly Proviso[];
  /** Present if only whole steps of this many are used, and what is left of the axis is not. */
  readonly step?: bigint;
}

export interface Setting {
  readonly given: Facts;
  /** The parameters that are the length of an array already. */
  readonly lengths: ReadonlySet<string>;
}

/** An access, along one axis. */
interface Use extends Side {
  readonly footprint: Footprint;
}

/** Nothing is sought beyond this, in a number that a vector's width or a loop's step gives. */
const WIDEST = 1024n;

/** Row-major axes that hold every access: as many as the indexes show, and else one, or none. */
export function axesOf(setting: Setting, footprints: readonly Footprint[]): Axis[] | undefined {
  for (const inner of innerAxesOf(footprints)) {
    const axes = withInner(setting, footprints, inner);
    if (axes && (axes.length === 1 || isTelling(axes.map(({ length }) => length)))) return axes;
  }
  return undefined;
}

/** The axes of an array whose lines lie a parameter apart, and that parameter. */
export function stridedAxesOf(
  setting: Setting,
  footprints: readonly Footprint[],
): { axes: Axis[]; stride: string } | undefined {
  for (const [distance, second] of innerAxesOf(footprints)) {
    const stride = distance && !second ? bareName(distance) : undefined;
    if (!distance || stride === undefined) continue;
    const boxes = footprints.map((footprint) => ({ footprint, box: boxOf(footprint, [distance]) }));
    const along = (axis: number): Use[] =>
      boxes.flatMap(({ footprint, box }) =>
        box.slice(axis, axis + 1).map((side) => ({ ...side, footprint })),
      );
    const line = along(1).map(({ from, to, footprint }) => ({
      ...footprint,
      first: from,
      end: to,
    }));
    const [outer, inner] = [outerAxis(setting, along(0), [], true), axesOf(setting, line)];
    // `x[i * step]` is every so-manyth element, and has no lines.
    if (!outer || !inner?.some(({ length }) => valueOf(length) === undefined)) continue;
    const lengths = [outer, ...inner].map(({ length }) => length);
    const isApart = lengths.flatMap(atomsOf).every(({ key }) => key !== topAtom(distance)?.key);
    if (isApart && isTelling(lengths)) return { axes: [outer, ...inner], stride };
  }
  return undefined;
}

/** The parameter that a value is, if it is nothing more. */
function bareName(value: Polynomial): string | undefined {
  const atom = topAtom(value);
  return atom?.kind === 'param' && fromAtom(atom).key === value.key ? atom.name : undefined;
}

function withInner(
  setting: Setting,
  footprints: readonly Footprint[],
  inner: readonly Polynomial[],
): Axis[] | undefined {
  const { given } = setting;
  const placed: Use[][] = [];
  const sweeps: Footprint[] = [];
  for (const footprint of footprints) {
    const uses = boxOf(footprint, inner).map((side) => ({ ...side, footprint }));
    const fits = inner.every((length, axis) => provisosOf(uses.slice(axis + 1, axis + 2), length));
    if (fits) placed.push(uses);
    // One loop over all the elements, as to clear them, goes with any axes.
    else if (stridesOf(footprint).every((each) => valueOf(each) === 1n)) sweeps.push(footprint);
    else return undefined;
  }
  const along = (axis: number, among = placed): Use[] => among.flatMap((uses) => uses[axis] ?? []);
  // Such a loop shows the rows that the others leave out.
  const flat = sweeps.map((footprint) => ({ from: footprint.first, to: footprint.end, footprint }));
  const swept = endsOf(given, flat)
    .map((end) => divide(end, productOf(inner)))
    .flatMap(({ whole, rest }) => (valueOf(rest) === 0n ? whole : []));
  const outer = outerAxis(setting, along(0), swept, inner.length > 0);
  if (!outer) return undefined;
  const size = productOf([outer.length, ...inner]);
  if (!sweeps.every(({ facts, end }) => provesAtMost(facts, end, size))) return undefined;

  // The last row must be one too: `p[i]` and `p[n]` are no two rows of `n`.
  const isFurthest = (end: Polynomial): boolean =>
    end.key === outer.length.key || along(0).every((use) => isWithin(use, end));
  const last =
    inner.length > 0
      ? placed.filter((uses) => endsOf(given, uses.slice(0, 1)).some(isFurthest))
      : [];
  const axes = inner.map((length, axis) => {
    const uses = along(axis + 1);
    const provisos = provisosOf(uses, length);
    const isAxis = provisos && isSpanned(given, along(axis + 1, last), length);
    return isAxis ? { length, provisos, step: stepOf(uses, length) } : undefined;
  });
  return axes.every((each) => each !== undefined) ? [outer, ...axes] : undefined;
}

/** A stride is only an axis if its rows are used, but for a border or a channel: `x[i * stride]` has none. */
function isSpanned(given: Facts, uses: readonly Use[], length: Polynomial): boolean {
  const gaps = endsOf(given, uses).map((end) => valueOf(subtract(length, end)));
  if (valueOf(length) === undefined) return gaps.some((gap) => gap !== undefined);
  return gaps.includes(0n) || new Set(uses.map(({ to }) => to.key)).size > 1;
}

function outerAxis(
  { given, lengths }: Setting,
  uses: readonly Use[],
  swept: readonly Polynomial[],
  hasRows: boolean,
): Axis | undefined {
  // `for i in start..end` is a part of an array, and says nothing of its length.
  const starts = uses.flatMap(({ from, footprint: { facts } }) => {
    const least = lowerBound(facts, from, BEFORE_CALL);
    return (least && valueOf(settle(facts, least))) ?? [];
  });
  if (starts.length === 0) return undefined;
  const border = leastOf(starts, 0n);

  const ends = endsOf(given, uses);
  // A stencil that leaves out the first row leaves out the last as well, and so does one that skips rows.
  const spare = border + skippedBy(uses);
  const whole = ends.flatMap((end) => {
    const short = -constantPart(end);
    const rounded = add(end, short);
    const name = bareName(rounded);
    if (short < 0n) return lengths.has(name ?? '') ? rounded : [];
    const isPlain =
      name !== undefined || (hasRows && short > 0n && levelOf(rounded) === LEVEL.param);
    return isPlain && short <= spare ? rounded : [];
  });
  const plain = ends.filter(isArithmetic);
  const holding = plain.filter((length) => uses.every((use) => isWithin(use, length)));
  const least = holding.find((a) => holding.every((b) => provesAtMost(given, a, b)));

  for (const length of [...swept, ...whole, ...(least ? [least] : holding)]) {
    const provisos = provisosOf(uses, length);
    // An array may be padded to whole steps, unless its length is the parameter.
    const pads = !hasRows && !lengths.has(bareName(length) ?? '');
    if (provisos && !(pads && provisos.some(({ kind }) => kind === 'multiple')))
      return { length, provisos, step: stepOf(uses, length) };
  }
  return undefined;
}

/** How many places every use passes over between two that it touches: 1 for `2 * r`. */
function skippedBy(uses: readonly Use[]): bigint {
  const gaps = uses.map(({ from, to, footprint }) => {
    const moves = stridesOf({ ...footprint, first: from }).map((each) => valueOf(each) ?? 1n);
    const gap = leastOf(moves, 1n) - (valueOf(subtract(to, from)) ?? WIDEST);
    return gap > 0n ? gap : 0n;
  });
  return leastOf(gaps, 0n);
}

function leastOf(numbers: readonly bigint[], otherwise: bigint): bigint {
  return numbers.reduce((a, b) => (a < b ? a : b), numbers[0] ?? otherwise);
}

/** Bounds on where the uses end, each without its rounding and with it. */
function endsOf(given: Facts, uses: readonly Use[]): Polynomial[] {
  const ends = uses.flatMap(({ to, footprint: { facts } }) =>
    [{ level: LEVEL.param }, BEFORE_CALL].flatMap((terms) => {
      const most = upperBound(facts, to, terms);
      return most ? settle(given, most) : [];
    }),
  );
  // Either side of a `min` is a bound too.
  const sides = (end: Polynomial): Polynomial[] => {
    const atom = topAtom(end);
    const offset = atom && valueOf(subtract(end, fromAtom(atom)));
    if (atom?.kind !== 'min' || offset === undefined) return [end];
    return [atom.left, atom.right].flatMap((side) => sides(add(side, offset)));
  };
  return [...new Map(ends.flatMap(sides).map((each) => [each.key, each])).values()];
}

function isWithin(
  { from, to, footprint }: Use,
  length: Polynomial,
  ...more: Polynomial[]
): boolean {
  const facts = assume(footprint.facts, ...more);
  return proves(facts, from) && provesAtMost(facts, to, length);
}

/** What it takes for the uses to stay within the axis, or undefined if nothing will do. */
function provisosOf(uses: readonly Use[], length: Polynomial): Proviso[] | undefined {
  const found = uses.filter((use) => !isWithin(use, length)).map((use) => provisoOf(use, length));
  return found.every((each) => each !== undefined) ? found : undefined;
}

function provisoOf(use: Use, length: Polynomial): Proviso | undefined {
  const param = bareName(length);
  if (param === undefined || use.footprint.uncertain) return undefined;
  // A first or last element or vector, outside the loop.
  const least = valueOf(use.to) ?? valueOf(subtract(length, use.from));
  if (least !== undefined) {
    const fits = least <= WIDEST && isWithin(use, length, subtract(length, least));
    return fits ? { param, kind: 'least', value: least } : undefined;
  }
  const value = stepsOf([use]).find((step) =>
    isWithin(use, roundedDown(add(length, step - 1n), step)),
  );
  return value === undefined ? undefined : { param, kind: 'multiple', value };
}

function stepOf(uses: readonly Use[], length: Polynomial): bigint | undefined {
  if (bareName(length) === undefined) return undefined;
  const isRounded = (step: bigint): boolean =>
    uses.every((use) => isWithin(use, roundedDown(length, step)));
  return stepsOf(uses).find(isRounded);
}

/** The steps of the loops that move these uses, the least first. */
function stepsOf(uses: readonly Use[]): bigint[] {
  const steps = uses.flatMap(({ from, footprint }) => {
    const around = stepsAround(footprint);
    return atomsOf(from).flatMap(({ key }) => around.get(key) ?? []);
  });
  return [...new Set(steps)]
    .filter((step) => step > 1n && step <= WIDEST)
    .sort((a, b) => Number(a - b));
}

function roundedDown(length: Polynomial, step: bigint): Polynomial {
  return multiply(floor(length, step), step);
}

/** Whether a cap can say it: the compiler takes no `min` or `max` there. */
function isArithmetic(value: Polynomial): boolean {
  return atomsOf(value).every((atom) => {
    if (atom.kind !== 'floor' && atom.kind !== 'quotient') return atom.kind === 'param';
    return isArithmetic(atom.left) && isArithmetic(atom.right);
  });
}

/** Whether these are axes that a caller would have, and not just a way to count the elements. */
function isTelling(axes: readonly Polynomial[]): boolean {
  const numbers = axes.map(valueOf);
  // `width * height` pixels in one loop do not say which of the two is the row.
  const isUnordered = (axis: Polynomial): boolean =>
    axis.monomials.some(({ atoms }) => atoms.length > 1);
  const isSplit = (axis: Polynomial, position: number): boolean => {
    const next = numbers[position + 1];
    if (next === undefined || valueOf(axis) !== undefined) return false;
    // `h, 2, w, 2` and `2 * h, w, 2` are an image of twice the size.
    const scales = (other: Polynomial): boolean => commonFactor(other) === next;
    return (
      axes.some(scales) || (numbers[position + 2] === undefined && numbers[position + 3] === next)
    );
  };
  // `n / g, g` is a loop over groups of a flat array, and `h / 2, 2 * w` one over pairs of rows.
  const [outer = ZERO, second = ZERO] = axes;
  const isBlocks = atomsOf(outer).some(
    (atom) =>
      'right' in atom &&
      (atom.right.key === second.key || (valueOf(second) ?? commonFactor(second)) > 1n),
  );
  return (
    axes.every(isArithmetic) &&
    !isBlocks &&
    !numbers.includes(1n) &&
    !axes.some(isUnordered) &&
    !axes.some(isSplit)
  );
}
