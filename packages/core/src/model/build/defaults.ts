import { quote, type Problem } from '../diagnostic';
import type { Literal } from '../module';
import { parseIntegerLiteral } from '../parse-expression';
import { contains, formatType, isIntegerType, rangeOf, type Type } from '../types';

/** The value of an integer, floating-point or `bool` literal. */
export function parseLiteral(text: string): Literal | undefined {
  if (text === 'true' || text === 'false') return text === 'true';
  const float = /^-?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text) ? Number(text) : undefined;
  return parseIntegerLiteral(text) ?? float;
}

/** The default that `text`, a literal or a constant's name, gives a parameter of `type`. */
export function buildDefault(
  text: string,
  type: Type,
  constants: ReadonlyMap<string, Literal>,
): Literal | Problem {
  if (type.kind !== 'primitive') {
    return {
      message: `a ${quote(formatType(type))} cannot have a default`,
      hint: 'only scalars can',
    };
  }
  const value = constants.get(text) ?? parseLiteral(text);
  const refuse = (hint: string): Problem => ({
    message: `the default ${quote(text)} is not a value of type \`${type.name}\``,
    hint,
  });

  if (type.name === 'bool') {
    return typeof value === 'boolean' ? value : refuse('write `true` or `false`');
  }
  if (isIntegerType(type.name)) {
    const range = rangeOf(type.name);
    if (typeof value === 'bigint' && contains(range, value)) return value;
    return refuse(`write an integer from ${range.min} to ${range.max}`);
  }
  const number = typeof value === 'boolean' ? NaN : Number(value);
  const stored = type.name === 'f64' ? number : Math.fround(number);
  return Number.isFinite(stored) ? number : refuse('write a finite number, such as `1.0`');
}
