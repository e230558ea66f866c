import { contains, rangeOf, type Range } from './types';

export type Operator = '+' | '-' | '*' | '/' | '%' | 'min' | 'max';
export type Relation = '==' | '!=' | '<' | '<=' | '>' | '>=';

export interface Binary<Leaf> {
  readonly kind: 'binary';
  readonly operator: Operator;
  readonly left: Expression<Leaf>;
  readonly right: Expression<Leaf>;
  /** Neither operand can be negative, so a language whose `/` and `%` floor may use them. */
  readonly natural?: boolean;
}

/** Integer arithmetic over some kind of variable. `/` and `%` truncate towards zero. */
export type Expression<Leaf> =
  | { readonly kind: 'integer'; readonly value: bigint }
  | { readonly kind: 'leaf'; readonly leaf: Leaf }
  | Binary<Leaf>
  | {
      readonly kind: 'conditional';
      readonly condition: Comparison<Leaf>;
      readonly then: Expression<Leaf>;
      readonly otherwise: Expression<Leaf>;
    };

export interface Comparison<Leaf> {
  readonly relation: Relation;
  readonly left: Expression<Leaf>;
  readonly right: Expression<Leaf>;
}

export const I64: Range = rangeOf('i64');

export function integer(value: bigint): Expression<never> {
  return { kind: 'integer', value };
}

export function leaf<Leaf>(variable: Leaf): Expression<Leaf> {
  return { kind: 'leaf', leaf: variable };
}

/** The variables of an expression or comparison, in reading order, repeats included. */
export function leavesOf<Leaf>(node: Expression<Leaf> | Comparison<Leaf>): Leaf[] {
  if ('relation' in node) return [...leavesOf(node.left), ...leavesOf(node.right)];
  switch (node.kind) {
    case 'integer':
      return [];
    case 'leaf':
      return [node.leaf];
    case 'binary':
      return [...leavesOf(node.left), ...leavesOf(node.right)];
    case 'conditional':
      return [node.condition, node.then, node.otherwise].flatMap(leavesOf);
  }
}

/** One operation on unbounded integers. The divisor must not be zero. */
export function operate(operator: Operator, left: bigint, right: bigint): bigint {
  switch (operator) {
    case '+':
      return left + right;
    case '-':
      return left - right;
    case '*':
      return left * right;
    case '/':
      return left / right;
    case '%':
      return left % right;
    case 'min':
      return left < right ? left : right;
    case 'max':
      return left > right ? left : right;
  }
}

/** The greatest common divisor, which is never negative. */
export function gcd(a: bigint, b: bigint): bigint {
  if (b !== 0n) return gcd(b, a % b);
  return a < 0n ? -a : a;
}

function relate(relation: Relation, left: bigint, right: bigint): boolean {
  switch (relation) {
    case '==':
      return left === right;
    case '!=':
      return left !== right;
    case '<':
      return left < right;
    case '<=':
      return left <= right;
    case '>':
      return left > right;
    case '>=':
      return left >= right;
  }
}

const OPPOSITE = { '==': '!=', '!=': '==', '<': '>=', '<=': '>', '>': '<=', '>=': '<' } as const;

export function negate<Leaf>(comparison: Comparison<Leaf>): Comparison<Leaf> {
  return { ...comparison, relation: OPPOSITE[comparison.relation] };
}

export function isDivision(operator: Operator): operator is '/' | '%' {
  return operator === '/' || operator === '%';
}

/** The value in checked 64-bit arithmetic: undefined after an overflow or a division by zero. */
export function evaluate<Leaf>(
  expression: Expression<Leaf>,
  valueOf: (leaf: Leaf) => bigint | undefined,
): bigint | undefined {
  const fit = (value: bigint | undefined): bigint | undefined =>
    value !== undefined && contains(I64, value) ? value : undefined;

  switch (expression.kind) {
    case 'integer':
      return fit(expression.value);
    case 'leaf':
      return fit(valueOf(expression.leaf));
    case 'binary': {
      const { operator } = expression;
      const left = evaluate(expression.left, valueOf);
      const right = evaluate(expression.right, valueOf);
      if (left === undefined || right === undefined) return undefined;
      // The remainder of an overflowing division traps too.
      if (isDivision(operator) && (right === 0n || !contains(I64, left / right))) return undefined;
      return fit(operate(operator, left, right));
    }
    case 'conditional': {
      const taken = holds(expression.condition, valueOf);
      if (taken === undefined) return undefined;
      return evaluate(taken ? expression.then : expression.otherwise, valueOf);
    }
  }
}

/** Whether the comparison is true; undefined where a side has no value. */
export function holds<Leaf>(
  comparison: Comparison<Leaf>,
  valueOf: (leaf: Leaf) => bigint | undefined,
): boolean | undefined {
  const left = evaluate(comparison.left, valueOf);
  const right = evaluate(comparison.right, valueOf);
  if (left === undefined || right === undefined) return undefined;
  return relate(comparison.relation, left, right);
}
