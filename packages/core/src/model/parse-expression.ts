import { quote, type Problem, type Span } from './diagnostic';
import {
  evaluate,
  holds,
  I64,
  integer,
  isDivision,
  type Comparison,
  type Expression,
  type Operator,
  type Relation,
} from './expression';
import { LIMITS, phraseExcess } from './limits';
import { contains } from './types';

/** Gives the meaning of `name` or `name.field.field`. */
export type Resolver<Leaf> = (
  name: string,
  fields: readonly string[],
) => Expression<Leaf> | Problem;

/** A fault in an expression's text; `span` counts from the start of that text. */
export class ExpressionError extends Error {
  constructor(
    readonly problem: Problem,
    readonly span: Span,
    /** The text is beyond a limit. */
    readonly excess = false,
  ) {
    super(problem.message);
  }
}

/** Parses an integer expression and folds its constant parts. Throws ExpressionError. */
export function parseExpression<Leaf>(text: string, resolve: Resolver<Leaf>): Expression<Leaf> {
  const parser = new Parser(text, resolve);
  return parser.finish(parser.expression());
}

/** Parses two expressions with a relation between them. Throws ExpressionError. */
export function parseComparison<Leaf>(text: string, resolve: Resolver<Leaf>): Comparison<Leaf> {
  const parser = new Parser(text, resolve);
  return parser.finish(parser.comparison());
}

/** The value of a decimal, `0x` or `0b` literal. */
export function parseIntegerLiteral(text: string): bigint | undefined {
  const match = /^(-?)\s*(0x[\da-fA-F]{1,80}|0b[01]{1,80}|\d{1,80})$/.exec(text);
  if (!match?.[2]) return undefined;
  return match[1] ? -BigInt(match[2]) : BigInt(match[2]);
}

/** Printing may add a pair of parentheses to each level, and that text must parse again. */
const TEXT_DEPTH = 2 * LIMITS.expressionDepth + 1;

const RELATIONS: readonly Relation[] = ['==', '!=', '<=', '>=', '<', '>'];
const TOKEN = /\s*(\d[\w.]*|\w+|[<>=!]=|&&|\|\||\S|$)/uy;

interface Token extends Span {
  /** Empty at the end of the text. */
  readonly text: string;
}

class Parser<Leaf> {
  private token: Token = { text: '', start: 0, end: 0 };
  private passed = 0;
  private nesting = 0;
  private readonly depths = new Map<Expression<Leaf>, number>();

  constructor(
    private readonly text: string,
    private readonly resolve: Resolver<Leaf>,
  ) {
    this.advance();
  }

  finish<Result>(result: Result): Result {
    if (this.token.text === '') return result;
    const hint = this.token.text === '&&' ? 'write one `@require` for each comparison' : undefined;
    throw this.expected('an operator or the end', hint);
  }

  expression(): Expression<Leaf> {
    const left = this.sum();
    const at = this.token;
    const relation = this.accept(RELATIONS);
    if (!relation) return left;

    const condition = { relation, left, right: this.sum() };
    if (!this.accept(['?'])) {
      throw new ExpressionError({ message: 'expected a number, found a comparison' }, at);
    }
    const then = this.nested(() => this.expression());
    this.expect(':');
    const otherwise = this.nested(() => this.expression());

    const taken = holds(condition, () => undefined);
    if (taken !== undefined) return taken ? then : otherwise;
    const parts = [left, condition.right, then, otherwise];
    return this.deepen({ kind: 'conditional', condition, then, otherwise }, parts, at);
  }

  comparison(): Comparison<Leaf> {
    const left = this.sum();
    const relation = this.accept(RELATIONS);
    if (!relation) throw this.expected('a comparison', 'for example `n % 8 == 0`');
    return { relation, left, right: this.sum() };
  }

  private sum(): Expression<Leaf> {
    return this.chain(['+', '-'], () => this.chain(['*', '/', '%'], () => this.primary()));
  }

  private chain(operators: Operator[], operand: () => Expression<Leaf>): Expression<Leaf> {
    let left = operand();
    for (;;) {
      const at = this.token;
      const operator = this.accept(operators);
      if (!operator) return left;
      left = this.binary(operator, left, operand(), at);
    }
  }

  private primary(): Expression<Leaf> {
    const at = this.token;
    if (this.accept(['-'])) {
      const operand = this.nested(() => this.primary());
      return this.binary('-', integer(0n), operand, at);
    }
    if (this.accept(['('])) {
      const inner = this.nested(() => this.expression());
      this.expect(')');
      return inner;
    }
    if (/^\d/.test(at.text)) return this.literal();

    const name = this.name('a number or a name');
    if ((name.text === 'min' || name.text === 'max') && this.accept(['('])) {
      const left = this.nested(() => this.expression());
      this.expect(',');
      const right = this.nested(() => this.expression());
      this.expect(')');
      return this.binary(name.text, left, right, at);
    }
    return this.reference(name);
  }

  private literal(): Expression<Leaf> {
    const token = this.advance();
    const value = parseIntegerLiteral(token.text);
    if (value !== undefined && contains(I64, value)) return integer(value);
    throw new ExpressionError({ message: `${quote(token.text)} is not a 64-bit integer` }, token);
  }

  private reference(name: Token): Expression<Leaf> {
    const fields: Token[] = [];
    while (this.accept(['.'])) fields.push(this.name('a field name'));
    const resolved = this.resolve(
      name.text,
      fields.map((field) => field.text),
    );
    if ('kind' in resolved) return resolved;
    throw new ExpressionError(resolved, { start: name.start, end: (fields.at(-1) ?? name).end });
  }

  private binary(
    operator: Operator,
    left: Expression<Leaf>,
    right: Expression<Leaf>,
    at: Span,
  ): Expression<Leaf> {
    if (isDivision(operator) && right.kind === 'integer' && right.value === 0n) {
      throw new ExpressionError({ message: 'division by zero' }, at);
    }
    const node = { kind: 'binary', operator, left, right } as const;
    if (left.kind !== 'integer' || right.kind !== 'integer') {
      return this.deepen(node, [left, right], at);
    }
    const value = evaluate(node, () => undefined);
    // The lowest value has no literal, so it could not be written back.
    if (value !== undefined && value !== I64.min) return integer(value);
    throw new ExpressionError({ message: 'this overflows 64 bits' }, at);
  }

  /** A long chain such as `a + b + c + ...` makes a deep tree without any nesting in the text. */
  private deepen(node: Expression<Leaf>, parts: Expression<Leaf>[], at: Span): Expression<Leaf> {
    const depth = 1 + Math.max(...parts.map((part) => this.depths.get(part) ?? 0));
    if (depth > LIMITS.expressionDepth) throw tooDeep(at, LIMITS.expressionDepth);
    if (this.depths.set(node, depth).size > LIMITS.expressionOperators) {
      const message = `the expression has more than ${LIMITS.expressionOperators} operators`;
      throw new ExpressionError({ message }, at, true);
    }
    return node;
  }

  private nested(parse: () => Expression<Leaf>): Expression<Leaf> {
    if (++this.nesting > TEXT_DEPTH) throw tooDeep(this.token, TEXT_DEPTH);
    const result = parse();
    this.nesting--;
    return result;
  }

  private name(wanted: string): Token {
    if (!/^[A-Za-z_]/.test(this.token.text)) throw this.expected(wanted);
    return this.advance();
  }

  private accept<Text extends string>(choices: readonly Text[]): Text | undefined {
    const found = choices.find((choice) => choice === this.token.text);
    if (found) this.advance();
    return found;
  }

  private expect(text: string): void {
    if (!this.accept([text])) throw this.expected(quote(text));
  }

  private expected(wanted: string, hint?: string): ExpressionError {
    const found = this.token.text === '' ? 'the end' : quote(this.token.text);
    return new ExpressionError({ message: `expected ${wanted}, found ${found}`, hint }, this.token);
  }

  private advance(): Token {
    const last = this.token;
    const excess = phraseExcess(this.passed++);
    if (excess) throw new ExpressionError(excess, last, true);
    TOKEN.lastIndex = last.end;
    const text = TOKEN.exec(this.text)?.[1] ?? '';
    this.token = { text, start: TOKEN.lastIndex - text.length, end: TOKEN.lastIndex };
    return last;
  }
}

function tooDeep(at: Span, limit: number): ExpressionError {
  const message = `the expression is nested more than ${limit} deep`;
  return new ExpressionError({ message }, at, true);
}
