import { leavesOf } from '../../model/expression';
import { formatCondition, formatReference, type Condition, type Expr } from '../../model/module';
import { printExpression } from '../../model/print-expression';
import { asTuple, formatShape } from '../../model/shapes';
import type { IntegerType } from '../../model/types';
import { operandOf, type Purpose } from './arithmetic';
import { callersNotation, describeGiver, describeSource, type Collapses } from '../rules/collapse';
import { measureOf } from './step-list';
import type { Operand, Refusal, Value } from '../steps';

/** A Value in a message must be a number or a single operand. */
type Part = string | bigint | Value | readonly (string | Operand)[];

/** An expression of the export, with the words for it: "the cap of `result`". */
export interface Quantity {
  /** A `need` is what the body is proven to touch. */
  readonly role: 'cap' | 'size' | 'need' | 'count' | 'axis';
  readonly array: string;
  readonly expr: Expr;
}

/** A longer formula explains nothing, so only its value is given. */
export const SHORT = 60;

/** The text of every refusal, so that all languages say the same. */
export class Refusals {
  constructor(
    private readonly form: string,
    private readonly collapses: Collapses,
  ) {}

  tooLong(length: string, value: Value, limit: bigint): Refusal {
    const subject = describeGiver(length, this.collapses);
    return this.say(
      'range',
    )`${subject} may have at most ${limit} elements, for \`${length}\` to hold its length, but has ${value}`;
  }

  boundTooLarge(bound: string, value: Value, limit: bigint): Refusal {
    return this.say('range')`\`${bound}\` may be at most ${limit}, but is ${value}`;
  }

  notWholeSteps(bound: string, value: Value, step: bigint): Refusal {
    const source = this.collapses.get(bound);
    const subject = source ? describeSource(source) : `\`${bound}\``;
    return this.say(
      'requirement',
    )`${subject} must be a multiple of ${step}, as the kernel would skip the rest, but is ${value}`;
  }

  unmet(condition: Condition): Refusal {
    return this.say(
      'requirement',
    )`requires ${formatCondition(condition)}, but ${this.values(condition)}`;
  }

  /** A build now leaves only limits that no valid call breaks. Earlier metadata may have any. */
  beyondLimit(condition: Condition): Refusal {
    const { left, relation, right } = condition;
    const length = left.kind === 'leaf' && operandOf(left.leaf, this.collapses);
    if (length && length.kind === 'local' && relation === '>=' && right.kind === 'integer') {
      const subject = describeGiver(length.name, this.collapses);
      const least = `${right.value} element${right.value === 1n ? '' : 's'}`;
      return this.say('range')`${subject} must have at least ${least}, but has ${[length]}`;
    }
    if (!isSignLimit(condition)) {
      const values = this.values(condition);
      return this.say(
        'range',
      )`the kernel's indexes${this.formula(left)} go out of range with ${values}`;
    }
    return this.say(
      'requirement',
    )`requires ${formatCondition(condition)} to keep the kernel's indexes in range, but ${this.values(condition)}`;
  }

  capTooSmall(cap: Quantity, has: Value, { expr }: Quantity, wanted: Value): Refusal {
    return this.say(
      'size',
    )`${this.describe(cap)} must be at least the ${wanted} elements that the kernel touches${this.formula(expr)}, but is ${has}`;
  }

  mismatch(array: string, has: Value, length: string, wanted: Value, assumed: boolean): Refusal {
    const other = describeGiver(length, this.collapses);
    const advice = assumed
      ? ` (this size is assumed; if it is wrong, declare the real one with \`// @size ${array}: <elements>\`)`
      : '';
    return this.say(
      'size',
    )`\`${array}\` must have ${wanted} elements, as ${other} does, but has ${has}${advice}`;
  }

  tooShort({ array, expr }: Quantity, has: Value, wanted: Value): Refusal {
    return this.say(
      'size',
    )`\`${array}\` must have at least ${wanted} elements${this.formula(expr)}, but has ${has}`;
  }

  /** `wanted` are the axes' values, once they are known. */
  wrongShape(array: string, axes: readonly Expr[], wanted?: readonly Value[]): Refusal {
    const isFixed = axes.every(({ kind }) => kind === 'integer');
    const values = wanted && !isFixed ? [' = ', ...asTuple(wanted).flatMap(flatten)] : [];
    const givers = axes
      .flatMap(leavesOf)
      .flatMap((each) => this.collapses.get(formatReference(each))?.array ?? []);
    const reasons = [...new Set(givers)]
      .filter((giver) => giver !== array)
      .flatMap((giver, index) => [
        `${index > 0 ? ' and' : ', as'} \`${giver}\` has shape `,
        ...flatten(measureOf(giver, 'shape')),
      ]);
    return this.say(
      'size',
    )`\`${array}\` must have shape ${formatShape(axes)}${values}${reasons}, but has ${measureOf(array, 'shape')}`;
  }

  noStack(array: string, axes: readonly Expr[], why: string): Refusal {
    return this.say(
      'size',
    )`\`${array}\` must have shape ${formatShape(axes)}, but has ${measureOf(array, 'shape')}; the call takes no stack, as ${why}`;
  }

  /** For an array that has no axes of its own. */
  notOfShape(array: string, axes: readonly Expr[], has: Value, wanted: Value): Refusal {
    if (axes.length === 0)
      return this.say('size')`\`${array}\` must have 1 element, but has ${has}`;
    const values = this.values(...axes);
    const given = values.length > 0 ? [' with ', ...values] : [];
    return this.say(
      'size',
    )`\`${array}\` must have ${wanted} elements, for the shape ${formatShape(axes)}${given}, but has ${has}`;
  }

  shapeDisagrees(cap: Quantity, has: Value, axes: readonly Expr[], wanted: Value): Refusal {
    return this.say(
      'size',
    )`${this.describe(cap)} must be the ${wanted} elements of its shape ${formatShape(axes)}, but is ${has}`;
  }

  noRoomForCount(array: string): Refusal {
    return this.say('size')`\`${array}\` must have at least 1 element, to hold a count, but has 0`;
  }

  negative(quantity: Quantity, value: Value): Refusal {
    return this.say('size')`${this.describe(quantity)} must not be negative, but is ${value}`;
  }

  tooLarge(quantity: Quantity, value: Value, type: IntegerType): Refusal {
    return this.say(
      'range',
    )`${this.describe(quantity)} must fit the kernel's ${type}, but is ${value}`;
  }

  overlap(written: string, other: string, restricted: string): Refusal {
    return this.say(
      'overlap',
    )`\`${written}\` is written and must not overlap \`${other}\`, as \`${restricted}\` is restrict, but they share memory`;
  }

  bothWritten(first: string, second: string): Refusal {
    return this.say(
      'overlap',
    )`\`${first}\` and \`${second}\` are both written and must not overlap, but they share memory`;
  }

  badCount(quantity: Quantity, value: Value, cap: Value): Refusal {
    return this.say(
      'count',
    )`${this.describe(quantity)} must be from 0 to its cap of ${cap}, but is ${value}`;
  }

  /** What to say if a quantity cannot be worked out at all. */
  forQuantity(quantity: Quantity): Purpose {
    const { role, array, expr } = quantity;
    const [overflow, zero] = role === 'count' ? [role, role] : (['range', 'size'] as const);
    return this.purpose(`${array}_${role}`, this.describe(quantity), expr, overflow, zero);
  }

  forRequirement(condition: Condition): Purpose {
    const subject = `the requirement ${formatCondition(condition)}`;
    return this.purpose('term', subject, condition, 'range', 'requirement');
  }

  private purpose(
    hint: string,
    subject: string,
    node: Expr | Condition,
    overflow: Refusal['kind'],
    zero: Refusal['kind'],
  ): Purpose {
    const values = this.values(node);
    return {
      hint,
      overflow: this.say(overflow)`${subject} must fit 64 bits, but does not with ${values}`,
      divisionByZero: this.say(zero)`${subject} must not divide by zero, but does with ${values}`,
    };
  }

  private formula(expr: Expr): string {
    const text = this.spell(expr);
    return expr.kind === 'integer' || text.length > SHORT ? '' : ` (${text})`;
  }

  private describe({ role, array, expr }: Quantity): string {
    const text = this.spell(expr);
    // An author knows a declared size again, however long it is.
    return `the ${role} of \`${array}\`${role === 'need' && text.length > SHORT ? '' : ` (${text})`}`;
  }

  private spell(expr: Expr): string {
    return printExpression(expr, callersNotation(this.collapses));
  }

  /** "n = 3 (the length of `a`), k = 0" */
  private values(...nodes: (Expr | Condition)[]): (string | Operand)[] {
    const named = new Map(nodes.flatMap(leavesOf).map((each) => [formatReference(each), each]));
    return [...named].flatMap(([name, reference], index) => {
      const source = reference.kind === 'input' && this.collapses.get(name);
      const note = source ? ` (${describeSource(source)})` : '';
      return [`${index > 0 ? ', ' : ''}${name} = `, operandOf(reference, this.collapses), note];
    });
  }

  private say(kind: Refusal['kind']): (texts: TemplateStringsArray, ...parts: Part[]) => Refusal {
    return (texts, ...parts) => {
      const message: (string | Operand)[] = [`${this.form}: `];
      for (const piece of texts.flatMap((text, index) => [text, ...flatten(parts[index] ?? '')])) {
        const last = message.at(-1);
        if (typeof piece === 'string' && typeof last === 'string')
          message.splice(-1, 1, last + piece);
        else if (piece !== '') message.push(piece);
      }
      return { kind, message };
    };
  }
}

/** Whether a limit is one that ordinary calls can break, such as `stride >= 0`. */
export function isSignLimit({ right }: Condition): boolean {
  return right.kind === 'integer' && right.value === 0n;
}

function flatten(part: Part): readonly (string | Operand)[] {
  if (typeof part !== 'object') return [String(part)];
  if (!('kind' in part)) return part;
  if (part.kind === 'integer') return [String(part.value)];
  if (part.kind === 'leaf') return [part.leaf];
  throw new Error('a value must be given a name before a message can show it');
}
