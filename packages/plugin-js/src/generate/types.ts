// Eä's types in TypeScript.
import type { ElementType, FormParam, PrimitiveType, Result, ScalarParam } from '@ea/core';
import type { Names } from './names';

const TYPED_ARRAYS: Readonly<Record<PrimitiveType, string>> = {
  i8: 'Int8Array',
  u8: 'Uint8Array',
  i16: 'Int16Array',
  u16: 'Uint16Array',
  i32: 'Int32Array',
  u32: 'Uint32Array',
  i64: 'BigInt64Array',
  u64: 'BigUint64Array',
  f16: 'Uint16Array',
  f32: 'Float32Array',
  f64: 'Float64Array',
  bool: 'Uint8Array',
};

/** The type of one value. */
export function itemType({ kind, name }: ElementType, names: Names): string {
  if (kind === 'struct') return names.struct(name);
  if (name === 'bool') return 'boolean';
  return name === 'i64' || name === 'u64' ? 'bigint' : 'number';
}

function arrayType({ kind, name }: ElementType, names: Names): string {
  return kind === 'struct' ? names.structArray(name) : TYPED_ARRAYS[name];
}

export function paramType(param: FormParam, names: Names): string {
  const element: ElementType =
    param.kind === 'scalar' ? { kind: 'primitive', name: param.type } : param.element;
  const item = itemType(element, names);
  const isBig = element.kind === 'primitive' && item === 'bigint';
  if (param.kind === 'scalar') return isBig ? 'bigint | number' : item;
  return [
    arrayType(element, names),
    element.name === 'u8' && 'Uint8ClampedArray',
    param.access === 'read' &&
      element.name !== 'f16' &&
      `readonly ${isBig ? '(bigint | number)' : item}[]`,
  ]
    .filter(Boolean)
    .join(' | ');
}

/** `params` are those of its form. */
export function resultType(result: Result, params: readonly FormParam[], names: Names): string {
  if (result.kind === 'returned') return itemType({ kind: 'primitive', name: result.type }, names);
  if (result.scalar) return itemType(result.element, names);
  const type = arrayType(result.element, names);
  const isNew = params.every(({ name }) => name !== result.name);
  return isNew && result.element.kind === 'primitive' ? `${type}<ArrayBuffer>` : type;
}

/** A parameter's default, if it has one. */
export function literalOf({ type, default: value }: ScalarParam): string | undefined {
  if (value === undefined) return undefined;
  if (Object.is(value, -0)) return '-0';
  return `${String(value)}${type === 'i64' || type === 'u64' ? 'n' : ''}`;
}
