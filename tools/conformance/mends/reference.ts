// What Eä's operations mean, on single numbers. It shares nothing with core's reading of a body.
export const INTEGERS = ['i8', 'u8', 'i16', 'u16', 'i32', 'u32', 'i64', 'u64'] as const;
export const SCALARS = [...INTEGERS, 'f32', 'f64'] as const;
export type Scalar = (typeof SCALARS)[number];
export type Value = bigint | number;

export const isFloat = (type: Scalar): boolean => type.startsWith('f');
export const bitsOf = (type: Scalar): number => Number(type.slice(1));

/** Integers wrap, and a float that becomes one is cut towards zero. */
export function convert(value: Value, type: Scalar): Value {
  if (type === 'f64') return Number(value);
  if (type === 'f32') return Math.fround(typeof value === 'bigint' ? sticky(value) : value);
  const whole = typeof value === 'bigint' ? value : BigInt(Math.trunc(value));
  const bits = bitsOf(type);
  return type.startsWith('u') ? BigInt.asUintN(bits, whole) : BigInt.asIntN(bits, whole);
}

/** A double that rounds to the same `f32` as the integer does. */
function sticky(value: bigint): number {
  const size = value < 0n ? -value : value;
  const kept = size < 1n << 53n || size % 2048n === 0n ? size : (size & ~2047n) | 2048n;
  return Number(value < 0n ? -kept : kept);
}

const OPERATIONS: Record<string, (left: never, right: never) => Value> = {
  '+': (left: bigint, right: bigint) => left + right,
  '-': (left: bigint, right: bigint) => left - right,
  '*': (left: bigint, right: bigint) => left * right,
  '/': (left: bigint, right: bigint) => left / right,
  '%': (left: bigint, right: bigint) => left % right,
  '&': (left: bigint, right: bigint) => left & right,
  '|': (left: bigint, right: bigint) => left | right,
  '^': (left: bigint, right: bigint) => left ^ right,
  '<<': (left: bigint, right: bigint) => left << right,
  '>>': (left: bigint, right: bigint) => left >> right,
  min: (left: Value, right: Value) => (left < right ? left : right),
  max: (left: Value, right: Value) => (left > right ? left : right),
};

export function operate(left: Value, operator: string, right: Value, type: Scalar): Value {
  return convert(OPERATIONS[operator]?.(left as never, right as never) ?? NaN, type);
}

export function compare(left: Value, relation: string, right: Value): boolean {
  if (relation === '!=') return left !== right;
  if (relation === '==') return left === right;
  if (left === right) return relation.endsWith('=');
  return relation.startsWith(left < right ? '<' : '>');
}
