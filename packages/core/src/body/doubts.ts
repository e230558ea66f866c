// What the compiler accepts, but is unlikely to be what the author meant. No one reading is plain
// enough to mend it to.
import { quote, type Problem, type Span } from '../model/diagnostic';
import { byteSize, formatType, integerTypeOf, rangeOf } from '../model/types';
import { literalOf } from './operations';
import type { Program } from './program';
import type { Body, Term, TermOf } from './syntax';
import { termsIn } from './traverse';
import { fixedValues, type Fixed } from './undefined';
import { elementOf, shapeOf } from './vectors';

export interface Doubt extends Problem {
  readonly span: Span;
}

export function doubtsOf(body: Body, program: Program): Doubt[] {
  const fixed = fixedValues(body.statements);
  const terms = termsIn(body.statements);
  const negated = new Set(terms.flatMap((term) => (term.kind === 'negate' ? term.operand : [])));
  const found = terms.flatMap((span) => {
    const problem =
      span.kind === 'binary'
        ? (wideShift(span, fixed) ?? selfComparison(span))
        : span.kind === 'call'
          ? (hugeConversion(span, fixed) ?? hiddenFunction(span, program))
          : span.kind === 'index'
            ? laneOutside(span)
            : negated.has(span)
              ? undefined
              : oversize(span);
    return problem ? { ...problem, span } : [];
  });
  const hidings = body.hidings.map((span) => ({
    message: `${quote(span.text)} here is still the one that a block above declared, not the outer one`,
    hint: 'the compiler has one scope for a whole function: give the inner variable another name',
    span,
  }));
  return [...found, ...hidings];
}

export function slipOf({ object }: TermOf<'index'>): Problem {
  const lanes = shapeOf(object.type)?.lanes ?? 0;
  return {
    message: `this lane is not one of the vector's ${lanes}, so a call that gets here fails`,
    hint: `keep the index from 0 to ${lanes - 1}, as with \`min(index, ${lanes - 1})\``,
  };
}

function wideShift({ operator, type, right }: TermOf<'binary'>, fixed: Fixed): Problem | undefined {
  const integer = /^\.?(<<|>>)$/.test(operator) && integerTypeOf(elementOf(type) ?? type);
  if (!integer) return undefined;
  const [bits, count] = [8 * byteSize(integer), fixed(right)];
  const counts = (count.kind === 'vector' ? count.parts : [count]).map(literalOf);
  const wrong = counts.find((each) => each !== undefined && (each < 0n || each >= bits));
  if (wrong === undefined) return undefined;
  return {
    message: `a shift of ${quote(integer)} by ${wrong} shifts every bit out`,
    hint: `shift by 0 to ${bits - 1}, as with \`${type?.kind === 'vector' ? `splat(${bits - 1})` : bits - 1}\``,
  };
}

function selfComparison({ operator, left, right }: TermOf<'binary'>): Problem | undefined {
  const isFloat = /^f/.test(left.type ? formatType(left.type) : '');
  if (!isFloat || !operator.endsWith('!=') || !isSame(left, right)) return undefined;
  return {
    message: `the compiler's ${quote(operator)} is false for a NaN, so this is never true`,
    hint:
      operator === '!='
        ? 'to test for a NaN, write `!(x == x)`'
        : 'select by `x .== x`, with the two values swapped',
  };
}

function isSame(one: Term, other: Term): boolean {
  if (one.kind === 'variable' && other.kind === 'variable') return one.slot === other.slot;
  if (one.kind === 'integer' && other.kind === 'integer') return one.value === other.value;
  if (one.kind === 'field' && other.kind === 'field')
    return one.name === other.name && isSame(one.object, other.object);
  if (one.kind !== 'index' || other.kind !== 'index') return false;
  return isSame(one.object, other.object) && isSame(one.index, other.index);
}

function hugeConversion(
  { intrinsic, name, args, type }: TermOf<'call'>,
  fixed: Fixed,
): Problem | undefined {
  const [integer, given] = [integerTypeOf(type), args[0] && fixed(args[0])];
  const literal = given?.kind === 'negate' ? given.operand : given;
  if (intrinsic !== 'conversion' || !integer || literal?.kind !== 'float') return undefined;
  const value = Math.trunc(Number(literal.text)) * (literal === given ? 1 : -1);
  const { min, max } = rangeOf(integer);
  if (!(value < min || value > max)) return undefined;
  return {
    message: `${value} does not fit in ${quote(integer)}, so ${quote(name)} gives ${value < min ? min : max}`,
    hint: `keep it from ${min} to ${max}${integer === 'i64' ? '' : ', or write `to_i64`'}`,
  };
}

function hiddenFunction(
  { intrinsic, name }: TermOf<'call'>,
  program: Program,
): Problem | undefined {
  if (!intrinsic || !program.signature(name)) return undefined;
  return {
    message: `this calls the intrinsic ${quote(name)}, not the function of that name in this file`,
    hint: `from version 1.11 it is the other way round: rename the function, as \`func my_${name}\``,
  };
}

function laneOutside(term: TermOf<'index'>): Problem | undefined {
  const [lanes, lane] = [shapeOf(term.object.type)?.lanes, literalOf(term.index)];
  return lanes && lane !== undefined && (lane < 0n || lane >= lanes) ? slipOf(term) : undefined;
}

/** A literal may spell the bits of a number of either sign, as `0xFF` does for an `i8`. */
function oversize(term: Term): Problem | undefined {
  const [integer, value] = [integerTypeOf(term.type), literalOf(term)];
  const bits = integer && 8 * byteSize(integer);
  if (!bits || value === undefined) return undefined;
  if (BigInt.asIntN(bits, value) === value || BigInt.asUintN(bits, value) === value)
    return undefined;
  const cut = integer.startsWith('u') ? BigInt.asUintN(bits, value) : BigInt.asIntN(bits, value);
  return {
    message: `${value} does not fit in ${quote(integer)}, and becomes ${cut}`,
    hint: `widen what it is used with, as with \`${bits < 32 ? 'to_i32' : 'to_i64'}(x)\``,
  };
}
