// The operations to which the compiler gives no result for some operands.
import { byteSize, formatType, integerTypeOf, rangeOf } from '../model/types';
import { literalOf } from './operations';
import type { Statement, Term, TermOf } from './syntax';
import { statementsIn } from './traverse';
import { elementOf, shapeOf } from './vectors';

export function isShift({ operator }: TermOf<'binary'>): boolean {
  return /^\.?(<<|>>)$/.test(operator);
}

/** A lane's index or a shift's count, which must be from 0 to below `end`. */
export interface Selector {
  readonly operand: Term;
  readonly end: bigint;
}

export function selectorOf(term: Term): Selector | undefined {
  if (term.kind === 'index') {
    const lanes = shapeOf(term.object.type)?.lanes;
    return lanes ? { operand: term.index, end: BigInt(lanes) } : undefined;
  }
  if (term.kind !== 'binary' || !isShift(term)) return undefined;
  const integer = integerTypeOf(elementOf(term.left.type) ?? term.left.type);
  return integer && { operand: term.right, end: BigInt(8 * byteSize(integer)) };
}

/** Whether the term is a lane or a shift, by anything but literals that are in range. */
export function mayExceed(term: Term): boolean {
  const selector = selectorOf(term);
  if (!selector) return false;
  const { operand, end } = selector;
  const splatted = operand.kind === 'call' && operand.intrinsic === 'splat' && operand.args;
  const values = (splatted || (operand.kind === 'vector' ? operand.parts : [operand])).map(
    literalOf,
  );
  return values.some((value) => value === undefined || value < 0n || value >= end);
}

export type Fixed = (term: Term) => Term;

/** Sees through a `splat`, and through a variable that is only ever given one value. */
export function fixedValues(statements: readonly Statement[]): Fixed {
  const setters = statementsIn(statements).filter((each) => 'slot' in each);
  const values = new Map(
    setters.flatMap(({ kind, slot, value }) => (kind === 'let' ? [[slot, value] as const] : [])),
  );
  for (const { kind, slot } of setters) if (kind === 'assign') values.delete(slot);
  return (start) => {
    let term = start;
    for (;;) {
      const splatted = term.kind === 'call' && term.intrinsic === 'splat' && term.args[0];
      const next = term.kind === 'variable' ? values.get(term.slot) : splatted;
      if (!next) return term;
      term = next;
    }
  };
}

export const NARROW = 'narrow_f32x4_i8';

/** Whether the call makes an integer of a float that may be too large for it, or a NaN. */
export function mayNotFit({ intrinsic, name, args, type }: TermOf<'call'>, fixed: Fixed): boolean {
  const [operand] = args;
  if (!intrinsic || !operand) return false;
  // Before 1.11, twelve of its lanes are undefined whatever it is given.
  if (intrinsic === 'narrow') return true;
  const integer = name === NARROW ? 'i32' : intrinsic === 'conversion' && integerTypeOf(type);
  if (!integer || !operand.type || integerTypeOf(operand.type)) return false;
  const { min, max } = rangeOf(integer);
  const { low, high, nan } = floatsOf(operand, fixed, DEEPEST);
  return nan || !(low >= min && high <= max);
}

/** The values that a float may have. */
interface Floats {
  readonly low: number;
  readonly high: number;
  readonly nan: boolean;
}

const ANY: Floats = { low: -Infinity, high: Infinity, nan: true };
const DEEPEST = 8;
const ARITHMETIC = new Map<string, (left: number, right: number) => number>([
  ['+', (left, right) => left + right],
  ['-', (left, right) => left - right],
  ['*', (left, right) => left * right],
]);

/** Rounding keeps the order of numbers, so bounds that are rounded as the kernel does still hold. */
function floatsOf(given: Term, fixed: Fixed, depth: number): Floats {
  const term = fixed(given);
  const of = (part: Term): Floats => (depth > 0 ? floatsOf(part, fixed, depth - 1) : ANY);
  const type = term.type && formatType(elementOf(term.type) ?? term.type);
  if (type !== 'f32' && type !== 'f64') return ANY;
  const round = type === 'f32' ? Math.fround : Number;
  const among = (...ends: number[]): Floats => ({
    low: round(Math.min(...ends)),
    high: round(Math.max(...ends)),
    nan: false,
  });
  if (term.kind === 'float') return among(Number(term.text));
  if (term.kind === 'negate') {
    const { low, high, nan } = of(term.operand);
    return { low: -high, high: -low, nan };
  }
  if (term.kind === 'binary') {
    const operate = ARITHMETIC.get(term.operator.replace('.', ''));
    const [a, b] = [of(term.left), of(term.right)];
    const isFinite = ({ low, high, nan }: Floats): boolean => !nan && Number.isFinite(high - low);
    if (!operate || !isFinite(a) || !isFinite(b)) return ANY;
    return among(...[a.low, a.high].flatMap((x) => [b.low, b.high].map((y) => operate(x, y))));
  }
  if (term.kind !== 'call' || term.intrinsic !== 'extreme') return ANY;
  // Where one side is a NaN, `min` and `max` give the other.
  const [a = ANY, b = ANY] = term.args.map(of);
  const pick = term.name === 'min' ? Math.min : Math.max;
  const ends = [pick(a.low, b.low), pick(a.high, b.high)];
  if (a.nan) ends.push(b.low, b.high);
  if (b.nan) ends.push(a.low, a.high);
  return { ...among(...ends), nan: a.nan && b.nan };
}
