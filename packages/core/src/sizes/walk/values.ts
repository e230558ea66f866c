import {
  integerTypeOf,
  parseType,
  type IntegerType,
  type PrimitiveType,
  type Type,
} from '../../model/types';
import type { Claim } from '../algebra/claims';
import { dependsOnData, type Polynomial } from '../algebra/polynomial';

/**
 * The register holds `value` modulo its width. Sums and products keep that true, so wrap-around
 * only matters where the value is compared, divided, widened or used as an index.
 */
export interface IntegerValue {
  readonly kind: 'integer';
  readonly type: Type;
  readonly value: Polynomial;
}

/** A `bool`, by what follows from each outcome. */
export interface Truth {
  readonly kind: 'truth';
  readonly type?: Type;
  readonly whenTrue: readonly Claim[];
  readonly whenFalse: readonly Claim[];
  readonly data: boolean;
}

export type Value =
  | IntegerValue
  | Truth
  /** One of the export's own pointers. */
  | { readonly kind: 'pointer'; readonly type: Type; readonly param: string }
  | { readonly kind: 'other'; readonly type?: Type };

export function primitive(name: PrimitiveType): Type {
  return { kind: 'primitive', name };
}

export function integerType({ type }: IntegerValue): IntegerType {
  return integerTypeOf(type) ?? 'i32';
}

export function pointeeOf(value: Value | undefined): Type | undefined {
  return value?.type?.kind === 'pointer' ? value.type.to : undefined;
}

export function signedOf(type: IntegerType): IntegerType {
  return type.replace('u', 'i') as IntegerType;
}

export function truthOf(value: Value): Truth {
  return value.kind === 'truth'
    ? value
    : { kind: 'truth', whenTrue: [], whenFalse: [], data: true };
}

export function isData(value: Value | undefined): boolean {
  if (value?.kind === 'integer') return dependsOnData(value.value);
  return value?.kind === 'truth' ? value.data : true;
}

export interface Shape {
  readonly element: PrimitiveType;
  readonly lanes: number;
}

export function shapeOf(type: Type | undefined): Shape | undefined {
  const [name = '', lanes] = type?.kind === 'vector' ? type.name.split('x') : [];
  const element = parseType(name);
  return element?.kind === 'primitive'
    ? { element: element.name, lanes: Number(lanes) }
    : undefined;
}

export function vectorOf(element: Type | undefined, lanes: number | undefined): Type | undefined {
  if (element?.kind !== 'primitive' || lanes === undefined) return undefined;
  return { kind: 'vector', name: `${element.name}x${lanes}` };
}

/** The hint for the argument of an intrinsic whose way of passing hints on is not known. */
export const ANY_VECTOR: Type = { kind: 'vector', name: '?' };

/** The width of a `load` or `splat`: that of the type that is wanted, or else four lanes. */
export function lanesFor(hint: Type | undefined): number | undefined {
  return hint?.kind === 'vector' ? shapeOf(hint)?.lanes : 4;
}
