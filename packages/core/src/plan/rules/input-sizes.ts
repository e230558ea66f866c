import { leaf, leavesOf } from '../../model/expression';
import { formatReference, hasTwin, type Expr } from '../../model/module';
import { demandsOf } from '../contract';
import { giverOf, inputsOf, lengthsGivenBy, type Collapses } from './collapse';
import { follows } from './growth';
import { findShortfall, isWithin } from './proven';
import type { Bindable, Pointer } from './support';

/** How many elements an input array needs, and who says so. */
export type InputSize = (
  | {
      /** Exactly a collapsed length. */
      readonly kind: 'match';
      readonly origin: 'declared' | 'proven' | 'assumed';
      readonly length: string;
      /** What the body needs, if some calls need fewer than that length. So few will do too. */
      readonly least?: Expr;
    }
  | { readonly kind: 'minimum'; readonly origin: 'declared' | 'proven'; readonly elements: Expr }
  | {
      /** Nothing is asked of it, but that it be no longer than the collapsed length `atMost`. */
      readonly kind: 'open';
      readonly origin: 'proven' | 'unknown';
      readonly atMost?: string;
    }
  | { readonly kind: 'unknown'; readonly origin: 'unknown' }
) & {
  /** What the body needs, where that may be more than the above. */
  readonly need?: Expr;
  /** In place of `need`, the most that it may need. A call that has less goes to the twin. */
  readonly worstCase?: Expr;
};

export type InputSizes = ReadonlyMap<string, InputSize>;

export function inputSizes(exported: Bindable, collapses: Collapses): InputSizes {
  const inputs = inputsOf(exported);
  const bound = exported.kernel && inputs.at(-1)?.name;
  const kernelLength = bound !== undefined && collapses.has(bound) ? bound : undefined;
  const sizes = new Map<string, InputSize>();

  // Going backwards, `shared` is the collapsed length that ends the present run of pointers.
  let shared: string | undefined;
  for (const param of inputs.toReversed()) {
    if (param.kind === 'scalar') {
      shared = collapses.has(param.name) ? param.name : undefined;
      continue;
    }
    // Nothing is assumed of a pointer whose body has been seen.
    const size = sizeOf(
      exported,
      param,
      exported.guard ? undefined : (shared ?? kernelLength),
      collapses,
    );
    const open = size.kind === 'unknown' && hasTwin(exported);
    sizes.set(param.name, open ? { ...size, kind: 'open' } : asWorstCase(param, size, collapses));
  }
  return new Map([...sizes].reverse());
}

/** The collapsed length that an expression is, if it is nothing more. */
export function collapsedLength(expr: Expr, collapses: Collapses): string | undefined {
  const name = expr.kind === 'leaf' && expr.leaf.kind === 'input' ? expr.leaf.name : undefined;
  return name !== undefined && collapses.has(name) ? name : undefined;
}

function sizeOf(
  exported: Bindable,
  { name, size = {} }: Pointer,
  shared: string | undefined,
  collapses: Collapses,
): InputSize {
  const { declared, proven, unknown } = size;
  if (declared) {
    const length = collapsedLength(declared, collapses);
    const need = proven && !isWithin(proven, declared) ? proven : undefined;
    return length
      ? { kind: 'match', origin: 'declared', length, need }
      : { kind: 'minimum', origin: 'declared', elements: declared, need };
  }
  if (proven) {
    // An array with a length of its own, as in `copy(src, n, dst, size)`, is held to no other.
    const own = lengthsGivenBy(name, collapses);
    const lengths = own.length > 0 ? new Set(own) : collapses;
    const length = leavesOf(proven).find(
      (each) => lengths.has(formatReference(each)) && follows(proven, formatReference(each)),
    );
    if (!length) return { kind: 'minimum', origin: 'proven', elements: proven };
    const need = isWithin(proven, leaf(length)) ? undefined : proven;
    const isAll = !isGuarded(proven) && !findShortfall(proven, leaf(length), demandsOf(exported));
    const least = isAll || own.length > 0 || exported.guard?.missing ? undefined : proven;
    return { kind: 'match', origin: 'proven', length: formatReference(length), least, need };
  }
  return shared && !unknown
    ? { kind: 'match', origin: 'assumed', length: shared }
    : { kind: 'unknown', origin: 'unknown' };
}

function isGuarded(size: Expr): boolean {
  if (size.kind !== 'binary') return size.kind === 'conditional';
  return [size.left, size.right].some(isGuarded);
}

/** Takes from a size what only a worst case asks for. */
function asWorstCase(
  { name, type, size = {} }: Pointer,
  ruled: InputSize,
  collapses: Collapses,
): InputSize {
  if (!size.worstCase) return ruled;
  const givesLength = ruled.kind === 'match' && giverOf(ruled.length, collapses) === name;
  if (ruled.origin === 'declared' || givesLength) {
    return { ...ruled, need: undefined, worstCase: ruled.need };
  }
  // An input that is read in step with another is no more meant to be longer than in `dot(a, b, n)`.
  // An array that is written is room for a result, which may be as roomy as it likes.
  const length = ruled.kind === 'match' && !type.mutable ? ruled.length : undefined;
  const inStep = size.worstCase === 'path' || size.countedBy?.some((each) => each === length);
  const atMost = inStep ? length : undefined;
  return { kind: 'open', origin: 'proven', atMost, worstCase: size.proven };
}

export function unknownSizes(sizes: InputSizes): string[] {
  return [...sizes].filter(([, { kind }]) => kind === 'unknown').map(([name]) => name);
}
