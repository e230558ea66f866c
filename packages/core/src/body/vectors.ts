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

/** The hint for the argument of a function whose way of passing hints on is not known. */
export const ANY_VECTOR: Type = { kind: 'vector', name: '?' };

/** The width of a `load` or `splat`: that of the type that is wanted, or else four lanes. */
export function lanesFor(hint: Type | undefined): number | undefined {
  return hint?.kind === 'vector' ? shapeOf(hint)?.lanes : 4;
}

const SPELLED = /^([iu]8x(16|32)|i16x(8|16)|[if]32x(4|8|16)|f64x[24])$/;

/** Whether a variable can have the type. A `load` can give other vectors, such as four `i64`. */
export function canDeclare(type: Type | undefined): type is Type {
  return type !== undefined && (type.kind !== 'vector' || SPELLED.test(type.name));
}
