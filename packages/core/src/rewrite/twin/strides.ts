import { literalOf, mayTrap } from '../../body/operations';
import { slotsSetIn, soleAdvance, stepsIn, type Advance } from '../../body/steps';
import type { Loop, Slot, Statement, Term } from '../../body/syntax';
import { operate } from '../../model/expression';
import { integerTypeOf } from '../../model/types';
import { constantName, I32, type Frame } from '../frame';

/** An `i32` that changes by the same amount with each pass of a loop, modulo 2³². */
export interface Stride {
  /** Its value in the first pass, as an expression that can be evaluated before the loop. */
  readonly first: string;
  /** A number, or such an expression. */
  readonly by: bigint | string;
}

/** Expressions are copied into one another, so a long one is let go. */
const LONGEST = 400;
const DEEPEST = 40;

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
      const advance = integerTypeOf(slot.type) === 'i32' ? soleAdvance(step) : undefined;
      const by = advance && this.amountOf(advance);
      return advance && by !== undefined ? [{ slot, advance, by }] : [];
    });
    for (const { slot, advance, by } of counters) {
      this.advances.add(advance.statement);
      this.known.set(slot, { first: frame.variable(slot), by });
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
    if (integerTypeOf(term.type) !== 'i32' || depth > DEEPEST) return undefined;
    const stride = this.derive(term, (part) => this.of(part, depth + 1));
    return stride && stride.first.length + String(stride.by).length <= LONGEST ? stride : undefined;
  }

  private derive(term: Term, of: (part: Term) => Stride | undefined): Stride | undefined {
    switch (term.kind) {
      case 'integer':
        return { first: term.constant ? constantName(term.constant) : String(term.value), by: 0n };
      case 'variable':
        return this.changes(term.slot)
          ? this.known.get(term.slot)
          : { first: this.frame.variable(term.slot), by: 0n };
      case 'negate': {
        const operand = of(term.operand);
        return (
          operand && {
            first: this.spell('0', '-', operand.first),
            by: this.combine(0n, '-', operand.by),
          }
        );
      }
      case 'call': {
        const args = term.intrinsic === 'extreme' ? term.args.map(of) : [undefined];
        // Two bare literals would have no type.
        const firsts = args.map((each) => `to_i32(${each?.first ?? 0})`).join(', ');
        return args.every((each) => each?.by === 0n)
          ? { first: `${term.name}(${firsts})`, by: 0n }
          : undefined;
      }
      case 'binary': {
        const [left, right] = [of(term.left), of(term.right)];
        if (!left || !right) return undefined;
        const first = this.spell(left.first, term.operator, right.first);
        if (term.operator === '+' || term.operator === '-') {
          return { first, by: this.combine(left.by, term.operator, right.by) };
        }
        // A shift that is too wide has no value, so it must not be made ahead of its turn.
        const risky = mayTrap(term) || ['<<', '>>'].includes(term.operator);
        if (left.by === 0n && right.by === 0n) return risky ? undefined : { first, by: 0n };
        if (term.operator !== '*' || (left.by !== 0n && right.by !== 0n)) return undefined;
        const [moving, factor, text] =
          left.by === 0n ? [right, term.left, left] : [left, term.right, right];
        return { first, by: this.combine(moving.by, '*', literalOf(factor) ?? text.first) };
      }
      default:
        return undefined;
    }
  }

  /** What the advance adds, if that is the same in every pass. */
  private amountOf({ operator, amount }: Advance): Stride['by'] | undefined {
    const stride = this.of(amount);
    if (stride?.by !== 0n) return undefined;
    return this.combine(0n, operator, literalOf(amount) ?? stride.first);
  }

  private combine(
    left: Stride['by'],
    operator: '+' | '-' | '*',
    right: Stride['by'],
  ): Stride['by'] {
    if (typeof left === 'bigint' && typeof right === 'bigint') {
      return BigInt.asIntN(32, operate(operator, left, right));
    }
    return this.spell(String(left), operator, String(right));
  }

  private spell(left: string, operator: string, right: string): string {
    return this.frame.wrapping(I32, left, operator, right) ?? `(${left} ${operator} ${right})`;
  }
}
