// Arrays as a kernel sees them: bytes of one primitive type.
import { byteSize, type PrimitiveType } from '../../model/types';

export interface Numbers {
  readonly type: PrimitiveType;
  /** A scalar has no axes. */
  readonly shape: readonly number[];
  readonly bytes: Buffer;
}

export function zeros(type: PrimitiveType, shape: readonly number[]): Numbers {
  const length = shape.reduce((all, axis) => all * axis, 1);
  return { type, shape, bytes: Buffer.alloc(length * byteSize(type)) };
}

export function filled(
  type: PrimitiveType,
  shape: readonly number[],
  next: (index: number) => number,
): Numbers {
  const made = zeros(type, shape);
  for (let index = 0; index < lengthOf(made); index++) write(made, index, next(index));
  return made;
}

export function lengthOf({ type, bytes }: Numbers): number {
  return bytes.length / byteSize(type);
}

export function valuesOf(numbers: Numbers): number[] {
  return Array.from({ length: lengthOf(numbers) }, (_, index) => read(numbers, index));
}

/** A copy in which one element is greater by `step`. */
export function nudged(numbers: Numbers, index: number, step: number): Numbers {
  const copy = { ...numbers, bytes: Buffer.from(numbers.bytes) };
  write(copy, index, read(numbers, index) + step);
  return copy;
}

export function isReal({ type }: Numbers): boolean {
  return type.startsWith('f');
}

export function read({ type, bytes }: Numbers, index: number): number {
  const size = byteSize(type);
  const at = index * size;
  if (type === 'f16') return fromHalf(bytes.readUInt16LE(at));
  if (type === 'f32') return bytes.readFloatLE(at);
  if (type === 'f64') return bytes.readDoubleLE(at);
  if (size === 8) return Number(bytes.readBigInt64LE(at));
  return type.startsWith('i') ? bytes.readIntLE(at, size) : bytes.readUIntLE(at, size);
}

/** The type must hold the value exactly. */
function write({ type, bytes }: Numbers, index: number, value: number): void {
  const size = byteSize(type);
  const at = index * size;
  if (type === 'f16') bytes.writeUInt16LE(toHalf(value), at);
  else if (type === 'f32') bytes.writeFloatLE(value, at);
  else if (type === 'f64') bytes.writeDoubleLE(value, at);
  else if (size === 8) bytes.writeBigInt64LE(BigInt(value), at);
  else if (type.startsWith('i')) bytes.writeIntLE(value, at, size);
  else bytes.writeUIntLE(value, at, size);
}

function fromHalf(bits: number): number {
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, bits & 1023];
  if (exponent === 31) return fraction === 0 ? sign * Infinity : NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25));
}

function toHalf(value: number): number {
  const exponent = Math.max(-14, Math.floor(Math.log2(Math.abs(value))));
  const units = Math.round(Math.abs(value) * 2 ** (10 - exponent));
  return (value < 0 ? 0x8000 : 0) + ((exponent + 14) << 10) + units;
}
