// Lengths that a binding would take for something that they are not, as the proven sizes show.
import { quote, type Finding } from '../../model/diagnostic';
import { evaluate, holds, integer, isDivision, leavesOf } from '../../model/expression';
import { formatExpr, formatReference, type Expr } from '../../model/module';
import { demandsOf } from '../contract';
import { collapse } from './collapse';
import { LARGE, outgrows, SHORT } from './growth';
import { asCap } from './proven';
import type { Bindable, Pointer } from './support';

/** What the other integers are taken to be. */
const OTHERS = [2n, 4n, 8n];
const LONGEST_STEP = 1024n;

/** Warnings on the export's lengths, each with the line that mends it. */
export function misreadLengths(exported: Bindable): Finding[] {
  const collapses = collapse(exported);
  const arrays = arraysOf(exported);
  const named = arrays.flatMap(({ size }) => (size?.proven ? leavesOf(size.proven) : []));
  return [...new Set(named.map(formatReference))].flatMap((length): Finding[] => {
    const giver = arrays.find(({ name }) => name === collapses.get(length)?.array);
    const found =
      (giver && (warnOfOther(exported, length, giver) ?? warnOfWindow(exported, length, giver))) ??
      warnOfTail(exported, length) ??
      warnOfLastStep(exported, length);
    return found ? [{ severity: 'warning', ...found, export: exported.name, param: length }] : [];
  });
}

type Warning = Pick<Finding, 'message' | 'hint' | 'see'>;

function arraysOf({ params }: Bindable): Pointer[] {
  return params.filter((param) => param.kind === 'pointer');
}

function valueAt(size: Expr, length: string, value: bigint, others: bigint): bigint | undefined {
  return evaluate(size, (leaf) => (formatReference(leaf) === length ? value : others));
}

export function mentions(size: Expr | undefined, length: string): size is Expr {
  return size !== undefined && leavesOf(size).some((leaf) => formatReference(leaf) === length);
}

/** Whether the size is a fixed part of the length, as `n / 4` and `n / width` are. */
function isFraction(size: Expr, length: string): boolean {
  return OTHERS.every((others) => {
    const [once = 0n, twice = 0n] = [LARGE, 2n * LARGE].map((n) =>
      valueAt(size, length, n, others),
    );
    return once > 0n && 10n * once <= 9n * LARGE && 10n * twice >= 19n * once;
  });
}

/** Whether the array that gives the length has only a fixed part of it used, as with a count of bits. */
export function countsOther(exported: Bindable, length: string, array: Pointer): boolean {
  const { declared, proven, worstCase } = array.size ?? {};
  if (declared || !proven || worstCase === 'data') return false;
  if (!isFraction(proven, length) || outgrows(proven, length)) return false;
  // An author who gives an out a part of the length knows it for the length of the input.
  const caps = arraysOf(exported).flatMap(({ out }) => out?.cap ?? []);
  return !caps.some((cap) => isFraction(cap, length));
}

function warnOfOther(exported: Bindable, length: string, array: Pointer): Warning | undefined {
  const proven = array.size?.proven;
  if (!proven || !countsOther(exported, length, array)) return undefined;
  const lines = linesThatKeep(exported, length);
  if (!lines) return undefined;
  return {
    message: `${quote(length)} in ${quote(exported.name)} is taken for the length of ${quote(array.name)}, but only ${quote(formatExpr(proven))} of its elements are used`,
    hint: `if ${quote(length)} counts something else, keep it as a parameter: ${lines.join(' and ')}; if not, say so: \`// @size ${array.name}: ${length}\``,
    see: 'sizes.md#an-integer-is-taken-for-a-length',
  };
}

/** Whether the array that gives the length is sized by another parameter, as with a window's `size`. */
export function followsOther(length: string, { size }: Pointer): boolean {
  const { declared, proven, worstCase } = size ?? {};
  if (declared || !proven || worstCase === 'data') return false;
  const [once = 0n, twice] = [LARGE, 2n * LARGE].map((n) => valueAt(proven, length, n, 8n * LARGE));
  return once === twice && once > 2n * LARGE;
}

function warnOfWindow(exported: Bindable, length: string, array: Pointer): Warning | undefined {
  const proven = array.size?.proven;
  // One that outgrows the length in any case has a warning of its own.
  if (!proven || !followsOther(length, array) || outgrows(proven, length)) return undefined;
  const need = formatExpr(asCap(proven));
  return {
    message: `${quote(length)} in ${quote(exported.name)} is taken for the length of ${quote(array.name)}, but the body uses ${quote(need)} of its elements`,
    hint: `keep ${quote(length)} as a parameter: \`// @size ${array.name}: ${need}\``,
    see: 'sizes.md#an-integer-is-taken-for-a-length',
  };
}

/** Whether the body uses an integer. A test of it counts only `withTests`. */
export type Uses = (length: string, withTests: boolean) => boolean;

/**
 * Whether the body uses the length for something, though the array is used as far at one length as
 * at another, as with a number of steps or a mode.
 */
export function isIdle(length: string, { size }: Pointer, uses: Uses): boolean {
  const { declared, proven, worstCase } = size ?? {};
  if (declared || !proven || worstCase === 'data') return false;
  const isFixed = OTHERS.every((others) => {
    const sizes = [...SHORT, LARGE, 2n * LARGE].map((n) => valueAt(proven, length, n, others));
    const [used, ...more] = new Set(sizes.filter((each) => each !== 0n));
    return used !== undefined && more.length === 0 && sizes.at(-1) === used;
  });
  // A test that may keep the body from the array is what a true length is for.
  return isFixed && uses(length, !worstCase && !mentions(proven, length));
}

/** Warnings on those. Only the body can tell them from a length that it has no need of. */
export function idleLengths(exported: Bindable, uses: Uses): Finding[] {
  return [...collapse(exported)].flatMap(([length, source]): Finding[] => {
    const array = arraysOf(exported).find(({ name }) => name === source.array);
    const proven = array?.size?.proven;
    if (!proven || !isIdle(length, array, uses) || outgrows(proven, length)) return [];
    if (misreadLengths(exported).some(({ param }) => param === length)) return [];
    const need = formatExpr(asCap(proven));
    return [
      {
        severity: 'warning',
        message: `${quote(length)} in ${quote(exported.name)} is taken for the length of ${quote(array.name)}, but the body uses ${quote(need)} of its elements however large ${quote(length)} is`,
        hint: `if ${quote(length)} counts something else, keep it as a parameter: \`// @size ${array.name}: ${need}\`; if not, say so: \`// @size ${array.name}: ${length}\``,
        see: 'sizes.md#an-integer-is-taken-for-a-length',
        export: exported.name,
        param: length,
      },
    ];
  });
}

/** The `@size` lines after which the length no longer collapses. It may pass from array to array. */
function linesThatKeep(exported: Bindable, length: string): string[] | undefined {
  const name = collapse(exported).get(length)?.array;
  if (name === undefined) return [];
  const size = arraysOf(exported).find((each) => each.name === name)?.size;
  if (!size?.proven || size.declared) return undefined;
  const declared = neverNegative(size.proven, length);
  const params = exported.params.map((each) =>
    each.name === name ? { ...each, size: { ...size, declared } } : each,
  );
  const rest = linesThatKeep({ ...exported, params }, length);
  return rest && [`\`// @size ${name}: ${formatExpr(declared)}\``, ...rest];
}

/** A negative need means none, but a negative `@size` is refused. */
export function neverNegative(size: Expr, length: string): Expr {
  const dips = OTHERS.some((others) => (valueAt(size, length, 0n, others) ?? 0n) < 0n);
  return dips ? { kind: 'binary', operator: 'max', left: size, right: integer(0n) } : size;
}

/** The array of which only whole steps are used, where nothing shows that this is meant. */
export function droppedTail(
  exported: Bindable,
  length: string,
): { name: string; step: bigint } | undefined {
  const [rounded] = arraysOf(exported).flatMap(({ name, size }) => {
    const step = mentions(size?.proven, length) && stepOf(size.proven, length);
    return step ? { name, step } : [];
  });
  if (!rounded) return undefined;
  const { step } = rounded;
  const conditions = demandsOf(exported);
  const uneven = Array.from({ length: Number(step) - 1 }, (_, rest) => LARGE + BigInt(rest + 1));
  // Only an equation rules a rest out. One that names another parameter is taken to.
  const equations = conditions.filter(
    (each) =>
      each.relation === '==' && [each.left, each.right].some((side) => mentions(side, length)),
  );
  const isAllowed = (n: bigint): boolean =>
    equations.every((each) =>
      holds(each, (leaf) => (formatReference(leaf) === length ? n : undefined)),
    );
  const dropped = uneven.find(isAllowed);
  if (dropped === undefined) return undefined;

  const reaches = (size: Expr | undefined): boolean =>
    mentions(size, length) &&
    valueAt(size, length, dropped, 1n) !== valueAt(size, length, LARGE, 1n);
  return isDeliberate(exported, length, reaches) ? undefined : rounded;
}

/**
 * Where another array is used to its end, the tail is not forgotten. Nor is it by an author who
 * sizes an array by whole steps. `reaches` says whether a size grows with the tail.
 */
function isDeliberate(
  exported: Bindable,
  length: string,
  reaches: (size: Expr | undefined) => boolean,
): boolean {
  return arraysOf(exported).some(
    ({ size, out }) =>
      reaches(size?.proven) ||
      [out?.cap, out?.count, size?.declared].some(
        (each) => mentions(each, length) && !reaches(each),
      ),
  );
}

function warnOfTail(exported: Bindable, length: string): Warning | undefined {
  const dropped = droppedTail(exported, length);
  if (!dropped) return undefined;
  const { name, step } = dropped;
  return {
    message: `${quote(exported.name)} skips the last ${quote(`${length} % ${step}`)} elements of ${quote(name)}`,
    hint: `add a loop for them, or refuse such calls: \`// @require ${length} % ${step} == 0\``,
    see: 'sizes.md#a-loop-skips-the-last-elements',
  };
}

export function stopsEarly(exported: Bindable, length: string): boolean {
  return warnOfLastStep(exported, length) !== undefined;
}

/** `while i + 8 < n` with no tail, which skips elements at every length, so no `@require` helps. */
function warnOfLastStep(exported: Bindable, length: string): Warning | undefined {
  const arrays = arraysOf(exported);
  const [rounded] = arrays.flatMap(({ name, size }) => {
    const step = mentions(size?.proven, length) && stepOf(size.proven, length, 1n);
    return step ? { name, step } : [];
  });
  const reaches = (size: Expr | undefined): boolean =>
    mentions(size, length) &&
    valueAt(size, length, LARGE + 1n, 1n) !== valueAt(size, length, LARGE + 2n, 1n);
  if (!rounded || isDeliberate(exported, length, reaches)) return undefined;
  const { name, step } = rounded;
  return {
    message: `${quote(exported.name)} skips the last 1 to ${step} elements of ${quote(name)}, even if ${quote(length)} is a multiple of ${step}`,
    hint: `add a loop for them; a test such as \`i + ${step} < ${length}\` stops one step before \`<=\` does`,
    see: 'sizes.md#a-loop-skips-the-last-elements',
  };
}

/** The `8` of a size that is the length, less `short`, rounded down to a multiple of 8. */
function stepOf(size: Expr, length: string, short = 0n): bigint | undefined {
  const at = (n: bigint): bigint | undefined => valueAt(size, length, n + short, 1n);
  if (at(LARGE) !== LARGE || dividesByParameter(size)) return undefined;
  let step = 1n;
  while (step <= LONGEST_STEP && at(LARGE + step) === LARGE) step++;
  return step > 1n && at(LARGE + step) === LARGE + step ? step : undefined;
}

function dividesByParameter(size: Expr): boolean {
  if (size.kind === 'conditional') return [size.then, size.otherwise].some(dividesByParameter);
  if (size.kind !== 'binary') return false;
  const own = isDivision(size.operator) && size.right.kind !== 'integer';
  return own || [size.left, size.right].some(dividesByParameter);
}
