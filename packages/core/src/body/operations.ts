// What can go wrong as a body runs: its accesses to memory, and its divisions.
import type { Span } from '../model/diagnostic';
import { byteSize, integerTypeOf, type Type } from '../model/types';
import type { Term, TermOf } from './syntax';
import { elementOf, pointeeOf, shapeOf, type Shape } from './vectors';

/** A read or a write through a pointer. */
export interface Access {
  readonly pointer: Term;
  /** Absent for `p.field`, which is of the first element. */
  readonly index?: Term;
  /** Present for a vector, with no shape if its type is not known. */
  readonly vector?: {
    readonly shape?: Shape;
    /** How many lanes a masked access touches. */
    readonly count?: Term;
    /** The index is a vector too, with a lane for each element. */
    readonly scattered: boolean;
  };
}

/** The access that the term itself makes, besides those of its parts. */
export function accessOf(term: Term): Access | undefined {
  if (term.kind === 'index' || term.kind === 'field') {
    const index = term.kind === 'index' ? term.index : undefined;
    return term.object.type?.kind === 'pointer' ? { pointer: term.object, index } : undefined;
  }
  if (term.kind !== 'call') return undefined;
  const [pointer, index, third, fourth] = term.args;
  const reads = term.intrinsic === 'load' || term.intrinsic === 'gather';
  if (!pointer || !(reads || isVectorWrite(term))) return undefined;
  const [type, count] = reads ? [term.type, third] : [third?.type, fourth];
  // From 1.15, `stream_store` also takes a number.
  if (!reads && type?.kind === 'primitive') return { pointer, index };
  const scattered = term.intrinsic === 'gather' || term.intrinsic === 'scatter';
  return { pointer, index, vector: { shape: shapeOf(type), count, scattered } };
}

export function isVectorWrite(term: Term): boolean {
  return term.kind === 'call' && (term.intrinsic === 'store' || term.intrinsic === 'scatter');
}

/** The array's elements in one of the vector's, by which the compiler steps. */
export function elementsPerLane({ pointer, vector }: Access): number | undefined {
  if (!vector) return 1;
  const element = pointeeOf(pointer.type);
  if (!vector.shape || element?.kind !== 'primitive') return undefined;
  return byteSize(vector.shape.element) / byteSize(element.name);
}

/** Whether the term is a division of integers, by anything but a number that cannot trap. */
export function mayTrap(term: Term): boolean {
  if (term.kind !== 'binary' || !['/', '%', './'].includes(term.operator)) return false;
  const type = elementOf(term.type) ?? term.type;
  return (!type || integerTypeOf(type) !== undefined) && !isHarmless(term.right, type);
}

/** Whether the type is an unsigned integer, or a vector of them. */
export function isUnsigned(type: Type | undefined): boolean {
  return integerTypeOf(elementOf(type) ?? type)?.startsWith('u') ?? false;
}

/** Whether an operation on integers gives other bits when they are unsigned. */
export function isSignSensitive({ operator, left }: TermOf<'binary'>): boolean {
  const ofIntegers = integerTypeOf(elementOf(left.type) ?? left.type) !== undefined;
  return ofIntegers && /^\.?([/%]|[<>]=?|>>)$/.test(operator);
}

/** A call of one of the file's own functions, or of an intrinsic that is not known. */
export function isOwnCall(term: Term): term is TermOf<'call'> & { intrinsic?: undefined } {
  return term.kind === 'call' && !term.intrinsic;
}

function isHarmless(divisor: Term, type: Type | undefined): boolean {
  if (divisor.kind === 'call' && divisor.intrinsic === 'splat')
    return divisor.args.every((each) => isHarmless(each, type));
  const value = literalOf(divisor);
  if (value === undefined) return false;
  // A literal that is too large for its type is cut to it.
  const cut = BigInt.asIntN(8 * byteSize(integerTypeOf(type) ?? 'i8'), value);
  return cut !== 0n && cut !== -1n;
}

/** The value of an integer literal or constant, with its sign. */
export function literalOf(term: Term): bigint | undefined {
  if (term.kind === 'integer') return term.value;
  return term.kind === 'negate' && term.operand.kind === 'integer'
    ? -term.operand.value
    : undefined;
}

/** Tells an access or a division from every other of its file, however often the file is read. */
export function siteOf({ start, end }: Span): string {
  return `${start}-${end}`;
}
