// Spells numbers so that the compiler cannot mistake their width or their sign.
import { isUnsigned } from '../body/operations';
import { precedenceOf } from '../body/parse-term';
import type { TermOf } from '../body/syntax';
import { canDeclare } from '../body/vectors';
import { byteSize, formatType, integerTypeOf, type Type } from '../model/types';
import { constantName, type Frame, type Pure } from './frame';

export function numberOf({ file }: Frame, term: TermOf<'integer' | 'float'>): Pure {
  if (term.constant) return { text: constantName(term.constant) };
  const { type } = term;
  const value = term.kind === 'integer' ? term.value : term.text;
  // The first two are what the compiler guesses, and it has no constant of the third.
  if (!type || ['i32', 'f64', 'f16'].includes(formatType(type))) return { text: String(value) };
  const integer = integerTypeOf(type);
  if (!integer || typeof value !== 'bigint') return { text: file.helpers.constant(type, value) };
  const bits = 8 * byteSize(integer);
  const cut =
    isUnsigned(type) && bits < 64 ? BigInt.asUintN(bits, value) : BigInt.asIntN(bits, value);
  return { text: file.helpers.constant(type, bits < 64 ? cut : value) };
}

/** The compiler extends the sign of every index, but `to_i64` not that of an unsigned variable. */
export function indexOf(frame: Frame, type: Type | undefined, index: Pure): string {
  return type?.kind === 'primitive' && isUnsigned(type)
    ? `to_i64(${frame.hold(type, index, 'index')})`
    : index.text;
}

/** A division, a comparison or a shift is unsigned if its first operand is such a variable. */
export function unsignedOperation(
  frame: Frame,
  link: TermOf<'binary'>,
  left: Pure,
  right: Pure,
): Pure {
  const {
    operator,
    left: { type },
  } = link;
  const { program, helpers } = frame.file;
  const precedence = precedenceOf(operator);
  const isU64 = integerTypeOf(type) === 'u64';
  if (isU64 && precedence === precedenceOf('<')) {
    // `a <= b` is `!(b < a)`.
    const negated = operator.endsWith('=');
    const [low, high] = operator.startsWith('<') === negated ? [right, left] : [left, right];
    return { text: `${negated ? '!' : ''}${helpers.belowU64()}(${low.text}, ${high.text})` };
  }
  const first = canDeclare(type, program.dialect)
    ? frame.hold(type, left, 'operand')
    : enclosed(left);
  const result = { text: `${first} ${operator} ${enclosed(right)}`, precedence };
  // A `u64` gives no hint as an operand, but does as the place of the result.
  return type && isU64 ? { text: frame.hold(type, result) } : result;
}

/** The text, in parentheses if its operator binds less tightly than `least`. */
export function enclosed({ text, precedence }: Pure, least = Infinity): string {
  return precedence !== undefined && precedence < least ? `(${text})` : text;
}
