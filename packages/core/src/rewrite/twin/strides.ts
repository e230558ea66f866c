import { literalOf, mayTrap } from '../../body/operations';
import { slotsSetIn, soleAdvance, stepsIn, type Advance } from '../../body/steps';
import type { Loop, Slot, Statement, Term, TermOf } from '../../body/syntax';
import { operate } from '../../model/expression';
import { contains, integerTypeOf, rangeOf, type Type } from '../../model/types';
import type { Frame } from '../frame';
import { numberOf } from '../numbers';

/** The types that have strides. */
export type Width = 'i32' | 'i64';

export function widthOf(type: Type | undefined): Width | undefined {
  const integer = integerTypeOf(type);
  return integer === 'i32' || integer === 'i64' ? integer : undefined;
}

/** An integer that changes by the same amount with each pass of a loop, modulo its width. */
export interface Stride {
  /** Its value in the first pass, as an expression that can be evaluated before the loop. */
  readonly first: string;
  /** A number that fits an `i32`, or such an expression. */
  readonly by: bigint | string;
  /** The `i32` strides that were widened to make it. It holds only if none of them wraps. */
  readonly widened: readonly Stride[];
}

/** Expressions are copied into one another, so a long one is let go. */
const LONGEST = 400;
const DEEPEST = 40;
const MOST_WIDENED = 8;

/** The strides of a loop's integers, as its body is gone through from the top. */
export class Strides {
  private readonly known = new Map<Slot, Stride>();
  /** The variables that the loop sets. */
  private readonly changed: ReadonlySet<Slot>;
  /** The statements that advance a counter, which is a variable that nothing else sets. */
  private readonly advances = new Set<Statement>();

  constructor(
    private readonly frame: Frame,
    private readonly loop: Loop,
  ) {
    this.changed = slotsSetIn(loop.body);
    const counters = [...stepsIn(loop.body)].flatMap(([slot, step]) => {
      const advance = soleAdvance(step);
      const by = advance && this.amountOf(advance);
      return advance && by !== undefined ? [{ slot, advance, by }] : [];
    });
    for (const { slot, advance, by } of counters) {
      this.advances.add(advance.statement);
      this.known.set(slot, { first: frame.variable(slot), by, widened: [] });
    }
  }

  changes(slot: Slot): boolean {
    return this.changed.has(slot);
  }

  /** Takes in what a statement sets. Call it for each, in the order of the text. */
  pass(statement: Statement): void {
    if (statement.kind !== 'let' && statement.kind !== 'assign') return;
    const { slot, value } = statement;
    const follows = this.advances.has(statement) || !this.loop.assigned.has(slot);
    const stride = follows && this.of(value);
    if (stride) this.known.set(slot, stride);
    else this.known.delete(slot);
  }

  of(term: Term, depth = 0): Stride | undefined {
    const width = widthOf(term.type);
    if (!width || depth > DEEPEST) return undefined;
    const stride = this.derive(term, width, (part) => this.of(part, depth + 1));
    const isShort = stride && stride.first.length + String(stride.by).length <= LONGEST;
    return isShort && stride.widened.length <= MOST_WIDENED ? stride : undefined;
  }

  private derive(
    term: Term,
    width: Width,
    of: (part: Term) => Stride | undefined,
  ): Stride | undefined {
    switch (term.kind) {
      case 'integer':
        return fixed(numberOf(this.frame, term).text);
      case 'variable':
        return this.changes(term.slot)
          ? this.known.get(term.slot)
          : fixed(this.frame.variable(term.slot));
      case 'negate': {
        const operand = of(term.operand);
        return (
          operand && {
            ...operand,
            first: spell(width, 0n, '-', operand.first),
            by: this.combine(width, 0n, '-', operand.by),
          }
        );
      }
      case 'call': {
        if (term.intrinsic === 'conversion') return converted(term, width, of);
        const args = term.intrinsic === 'extreme' ? term.args.map(of) : [undefined];
        // Two bare literals would have no type.
        const firsts = args.map((each) => `to_${width}(${each?.first ?? 0})`).join(', ');
        return args.every(isFixed) ? fixed(`${term.name}(${firsts})`) : undefined;
      }
      case 'binary': {
        const [left, right] = [of(term.left), of(term.right)];
        if (!left || !right) return undefined;
        const first = spell(width, left.first, term.operator, right.first);
        const widened = [...new Set([...left.widened, ...right.widened])];
        if (term.operator === '+' || term.operator === '-') {
          return { first, by: this.combine(width, left.by, term.operator, right.by), widened };
        }
        // A shift that is too wide has no value, so it must not be made ahead of its turn.
        const risky = mayTrap(term) || ['<<', '>>'].includes(term.operator);
        if (left.by === 0n && right.by === 0n)
          return risky ? undefined : { first, by: 0n, widened };
        if (term.operator !== '*' || (left.by !== 0n && right.by !== 0n)) return undefined;
        const [moving, factor, text] =
          left.by === 0n ? [right, term.left, left] : [left, term.right, right];
        return {
          first,
          by: this.combine(width, moving.by, '*', numberIn(factor) ?? text.first),
          widened,
        };
      }
      default:
        return undefined;
    }
  }

  /** What the advance adds, if that is the same in every pass. */
  private amountOf({ operator, amount }: Advance): Stride['by'] | undefined {
    const [width, stride] = [widthOf(amount.type), this.of(amount)];
    if (!width || !stride || !isFixed(stride)) return undefined;
    return this.combine(width, 0n, operator, numberIn(amount) ?? stride.first);
  }

  private combine(
    width: Width,
    left: Stride['by'],
    operator: '+' | '-' | '*',
    right: Stride['by'],
  ): Stride['by'] {
    if (typeof left === 'bigint' && typeof right === 'bigint') {
      const result = operate(operator, left, right);
      if (width === 'i32' || contains(I32, result)) return BigInt.asIntN(32, result);
    }
    return spell(width, left, operator, right);
  }
}

const I32 = rangeOf('i32');

function fixed(first: string): Stride {
  return { first, by: 0n, widened: [] };
}

function isFixed(stride: Stride | undefined): boolean {
  return stride?.by === 0n && stride.widened.length === 0;
}

function numberIn(term: Term): bigint | undefined {
  const value = literalOf(term);
  return value !== undefined && contains(I32, value) ? value : undefined;
}

/** The compiler takes a bare literal for an `i32`. */
function typed(width: Width, amount: Stride['by']): string {
  return typeof amount === 'bigint' && width === 'i64' ? `to_i64(${amount})` : String(amount);
}

function converted(
  { args: [operand] }: TermOf<'call'>,
  width: Width,
  of: (part: Term) => Stride | undefined,
): Stride | undefined {
  const stride = operand && of(operand);
  if (!stride || widthOf(operand.type) === width) return stride;
  const { first, by, widened } = stride;
  return {
    first: `to_${width}(${first})`,
    by: typeof by === 'bigint' ? by : `to_${width}(${by})`,
    widened: width === 'i64' && by !== 0n ? [...widened, stride] : widened,
  };
}

function spell(width: Width, left: Stride['by'], operator: string, right: Stride['by']): string {
  return `(${typed(width, left)} ${operator} ${typed(width, right)})`;
}
