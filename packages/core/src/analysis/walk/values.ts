import { integerTypeOf, type IntegerType, type Interval, type Type } from '../../model/types';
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
  /** For each outcome, whether its claims are also enough to bring it about. */
  readonly exact?: { readonly whenTrue: boolean; readonly whenFalse: boolean };
}

/** Bounds on what a register holds, read as its type. A side that is absent is not known. */
export type Bounds = Partial<Interval<Polynomial>>;

/** One of the export's own pointers. */
export interface PointerValue {
  readonly kind: 'pointer';
  readonly type: Type;
  readonly param: string;
  /** The parameter's own type, if the pointer has been cast. */
  readonly original?: Type;
}

export type Value =
  | IntegerValue
  | Truth
  | PointerValue
  /** A vector of integers, each of them within the bounds. */
  | (Bounds & { readonly kind: 'lanes'; readonly type: Type })
  | { readonly kind: 'other'; readonly type?: Type };

export function integerType({ type }: IntegerValue): IntegerType {
  return integerTypeOf(type) ?? 'i32';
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
