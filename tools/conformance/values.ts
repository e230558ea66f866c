import type { PrimitiveType, ScalarType } from '@ea/core';

export interface StructType {
  readonly name: string;
  readonly fields: Readonly<Record<string, ItemType>>;
}
export type ItemType = PrimitiveType | StructType;

/** A struct is the list of its fields' values. */
export type Item = number | bigint | boolean | readonly Item[];

export interface ScalarValue {
  readonly kind: 'scalar';
  readonly type: ScalarType;
  readonly value: number | bigint | boolean;
  /** A language whose arrays have shapes reads it from one, so it is not passed there. */
  readonly axis?: true;
}

export interface ArrayValue {
  readonly kind: 'array';
  readonly type: ItemType;
  readonly items: readonly Item[];
  /** Its axes, in a language that has them, if it is not flat. */
  readonly shape?: readonly number[];
}

/** Values carry their types, so that a driver needs nothing from the code under test. */
export type Value = ScalarValue | ArrayValue;

export type Argument =
  | Value
  /** An array that the kernel may write, and what it must hold after the call. */
  | { readonly kind: 'written'; readonly array: ArrayValue; readonly after: readonly Item[] }
  /** Too long to list. It must be allocated lazily, and is only read. */
  | { readonly kind: 'zeros'; readonly type: PrimitiveType; readonly length: number }
  /** Part of the memory of the argument at index `of`, which is `written`. */
  | { readonly kind: 'slice'; readonly of: number; readonly start: number; readonly length: number }
  /** A number of a type that its parameter does not have. */
  | { readonly kind: 'untyped'; readonly value: number | bigint };

interface Maker {
  (value: number | bigint | boolean): ScalarValue;
  (items: readonly Item[]): ArrayValue;
}

function maker(type: ScalarType): Maker {
  return ((value: Item) =>
    typeof value === 'object' ? array(type, value) : { kind: 'scalar', type, value }) as Maker;
}

export const i8 = maker('i8');
export const u8 = maker('u8');
export const i16 = maker('i16');
export const u16 = maker('u16');
export const i32 = maker('i32');
export const u32 = maker('u32');
export const i64 = maker('i64');
export const u64 = maker('u64');
export const f32 = maker('f32');
export const f64 = maker('f64');
export const bool = maker('bool');

export function array(type: ItemType, items: readonly Item[]): ArrayValue {
  return { kind: 'array', type, items };
}

export function shaped(shape: readonly number[], flat: ArrayValue): ArrayValue {
  return { ...flat, shape };
}

/** Arguments that are the lengths of axes. */
export function axes(...lengths: number[]): ScalarValue[] {
  return lengths.map((length) => ({ ...i32(length), axis: true }));
}

/** With no `after`, the array must be unchanged. */
export function written(before: ArrayValue, after: readonly Item[] = before.items): Argument {
  return { kind: 'written', array: before, after };
}

export function zeros(type: PrimitiveType, length: number): Argument {
  return { kind: 'zeros', type, length };
}

export function slice(of: number, start: number, length: number): Argument {
  return { kind: 'slice', of, start, length };
}

export function untyped(value: number | bigint): Argument {
  return { kind: 'untyped', value };
}

export function repeat(item: Item, times: number): Item[] {
  return Array<Item>(times).fill(item);
}
