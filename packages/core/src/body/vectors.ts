import type { Dialect } from '../model/dialect';
import { parseType, type PrimitiveType, type Type } from '../model/types';

export interface Shape {
  readonly element: PrimitiveType;
  readonly lanes: number;
}

export function primitive(name: PrimitiveType): Type {
  return { kind: 'primitive', name };
}

export function shapeOf(type: Type | undefined): Shape | undefined {
  const [name = '', lanes] = type?.kind === 'vector' ? type.name.split('x') : [];
  const element = parseType(name);
  return element?.kind === 'primitive'
    ? { element: element.name, lanes: Number(lanes) }
    : undefined;
}

export function elementOf(type: Type | undefined): Type | undefined {
  const shape = shapeOf(type);
  return shape && primitive(shape.element);
}

export function pointeeOf(type: Type | undefined): Type | undefined {
  return type?.kind === 'pointer' ? type.to : undefined;
}

export function vectorOf(element: Type | undefined, lanes: number | undefined): Type | undefined {
  if (element?.kind !== 'primitive' || lanes === undefined) return undefined;
  return { kind: 'vector', name: `${element.name}x${lanes}` };
}

/** The width of a `load` or a `splat` that nothing else decides. */
export const DEFAULT_LANES = 4;

/** The types that came after the pinned compiler, by minor version. */
const NEWER: readonly (readonly [number, RegExp])[] = [
  [11, /^(f16(x[48])?|i16x(4|32)|i32x2|i8x(4|8|64)|u16x(4|8|16)|u32x4|u8x(8|64))$/],
  [12, /^u64x[248]$/],
  [14, /^u16x32$/],
];
const PINNED = /^([iu]8x(16|32)|i16x(8|16)|[if]32x(4|8|16)|f64x[24])$/;

export function versionWithType(name: string): number | undefined {
  return NEWER.find(([, pattern]) => pattern.test(name))?.[0];
}

/** Whether a variable can have the type. A `load` can give other vectors, such as four `i64`. */
export function canDeclare(type: Type | undefined, { minor }: Dialect): type is Type {
  if (type?.kind !== 'vector') return type !== undefined;
  return PINNED.test(type.name) || (versionWithType(type.name) ?? Infinity) <= minor;
}

/** Whether `[1, 2, ...]` may be followed by the type, in every version. */
export function hasLiteral(type: Type): boolean {
  return type.kind === 'vector' && PINNED.test(type.name) && !type.name.startsWith('f64');
}
