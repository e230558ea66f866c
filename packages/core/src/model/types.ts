import { LIMITS } from './limits';
import { IDENTIFIER } from './names';

export const INTEGER_TYPES = ['i8', 'u8', 'i16', 'u16', 'i32', 'u32', 'i64', 'u64'] as const;
export const PRIMITIVE_TYPES = [
  'i8',
  'u8',
  'i16',
  'u16',
  'i32',
  'u32',
  'i64',
  'u64',
  'f16',
  'f32',
  'f64',
  'bool',
] as const;

export type IntegerType = (typeof INTEGER_TYPES)[number];
/** What an array or a struct may hold, structs aside. */
export type PrimitiveType = (typeof PRIMITIVE_TYPES)[number];
/** What can be passed and returned by value. */
export type ScalarType = Exclude<PrimitiveType, 'f16'>;

export interface PointerType {
  readonly kind: 'pointer';
  readonly to: Type;
  readonly mutable: boolean;
  readonly restrict: boolean;
}

export type Type =
  | { readonly kind: 'primitive'; readonly name: PrimitiveType }
  | { readonly kind: 'vector'; readonly name: string }
  | { readonly kind: 'struct'; readonly name: string }
  | PointerType;

/** Both ends are included. */
export interface Range {
  readonly min: bigint;
  readonly max: bigint;
}

/** A range with ends of another kind, such as polynomials. */
export type Interval<End> = Readonly<Record<keyof Range, End>>;

export function isIntegerType(name: string): name is IntegerType {
  return (INTEGER_TYPES as readonly string[]).includes(name);
}

function isPrimitiveType(name: string): name is PrimitiveType {
  return (PRIMITIVE_TYPES as readonly string[]).includes(name);
}

export function integerTypeOf(type: Type | undefined): IntegerType | undefined {
  return type?.kind === 'primitive' && isIntegerType(type.name) ? type.name : undefined;
}

export function byteSize(type: PrimitiveType): number {
  return type === 'bool' ? 1 : Number(type.slice(1)) / 8;
}

export function rangeOf(type: IntegerType): Range {
  const values = 1n << BigInt(type.slice(1));
  const min = type.startsWith('i') ? -values / 2n : 0n;
  return { min, max: min + values - 1n };
}

export function contains(outer: Range, inner: Range | bigint): boolean {
  const { min, max } = typeof inner === 'bigint' ? { min: inner, max: inner } : inner;
  return outer.min <= min && max <= outer.max;
}

/** What is left of `type` after following every pointer. */
export function innermost(type: Type): Exclude<Type, PointerType> {
  return type.kind === 'pointer' ? innermost(type.to) : type;
}

/** Reads a type as Eä spells it. Any name that is not built in is taken for a struct. */
export function parseType(text: string, depth = 0): Type | undefined {
  const pointer = /^\s*\*\s*(restrict\b)?\s*(mut\b)?/.exec(text);
  if (pointer) {
    const to = depth < LIMITS.typeDepth && parseType(text.slice(pointer[0].length), depth + 1);
    if (!to) return undefined;
    return { kind: 'pointer', to, restrict: !!pointer[1], mutable: !!pointer[2] };
  }
  const name = text.trim();
  if (isPrimitiveType(name)) return { kind: 'primitive', name };
  if (/^[iuf](8|16|32|64)x\d+$/.test(name)) return { kind: 'vector', name };
  return IDENTIFIER.test(name) ? { kind: 'struct', name } : undefined;
}

export function formatType(type: Type): string {
  if (type.kind !== 'pointer') return type.name;
  return `*${type.restrict ? 'restrict ' : ''}${type.mutable ? 'mut ' : ''}${formatType(type.to)}`;
}

/** For a type that other languages have, where the nearest spelling would mislead. */
export function absentTypeHint(name: string): string | undefined {
  return /^(bf16|bfloat16)(x\d+)?$/.test(name)
    ? 'Eä has no `bf16`, and `f16` is another format: pass its bits as `u16`, or convert to `f32`'
    : undefined;
}
