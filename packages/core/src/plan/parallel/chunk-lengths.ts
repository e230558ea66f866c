import { integer, isDivision, leavesOf, negate, type Relation } from '../../model/expression';
import { formatReference, type Condition, type Expr } from '../../model/module';
import { rangeOf, type Range } from '../../model/types';
import { canHold, exactly, hull, rangeOfOperation } from '../forms/ranges';

/** What a condition that holds for the whole length asks of a shorter one, which is not zero. */
export type ChunkRule =
  /** It says nothing of the length. */
  | { readonly kind: 'apart' }
  | { readonly kind: 'free' }
  | { readonly kind: 'multiple'; readonly of: Expr }
  | { readonly kind: 'least'; readonly elements: Expr };

const MIRRORED = { '==': '==', '!=': '!=', '<': '>', '<=': '>=', '>': '<', '>=': '<=' } as const;

/** Undefined where no choice of chunks is sure to keep the condition. */
export function chunkRule(condition: Condition, length: string): ChunkRule | undefined {
  const { relation, left, right } = condition;
  if (!mentions(right, length)) return ruleOf(left, relation, right, length);
  return mentions(left, length) ? undefined : ruleOf(right, MIRRORED[relation], left, length);
}

/**
 * The same for a limit, which is often asked only where a loop runs, as `(n > 0 ? by : 0) >= 0` is.
 * Such a test has one outcome for the whole and for every chunk, as none is shorter than `least`.
 */
export function chunkRuleOfLimit(
  limit: Condition,
  length: string,
  least: bigint,
): ChunkRule | undefined {
  const rangeIn = (expr: Expr): Range => {
    switch (expr.kind) {
      case 'integer':
        return exactly(expr.value);
      case 'leaf': {
        const range = rangeOf(expr.leaf.type);
        return mentions(expr, length) ? hull([least, range.max]) : range;
      }
      case 'binary':
        return rangeOfOperation(expr.operator, rangeIn(expr.left), rangeIn(expr.right));
      case 'conditional':
        return hull([expr.then, expr.otherwise].map(rangeIn).flatMap(({ min, max }) => [min, max]));
    }
  };
  const isPossible = ({ relation, left, right }: Condition): boolean =>
    canHold(relation, rangeIn(left), rangeIn(right));
  const settled = (expr: Expr): Expr => {
    if (expr.kind === 'binary') return { ...expr, ...sidesOf(expr) };
    if (expr.kind !== 'conditional') return expr;
    const [then, otherwise] = [settled(expr.then), settled(expr.otherwise)];
    if (!isPossible(expr.condition)) return otherwise;
    return isPossible(negate(expr.condition)) ? { ...expr, then, otherwise } : then;
  };
  const sidesOf = ({ left, right }: Sides): Sides => ({
    left: settled(left),
    right: settled(right),
  });

  const rule = chunkRule({ ...limit, ...sidesOf(limit) }, length);
  // The chunks are worked out for a call that breaks the limit, too.
  return rule?.kind === 'apart' || !mayDivideByZero(limit) ? rule : undefined;
}

type Sides = Pick<Condition, 'left' | 'right'>;

function mayDivideByZero(node: Expr | Condition): boolean {
  if ('relation' in node) return [node.left, node.right].some(mayDivideByZero);
  if (node.kind === 'conditional') {
    return [node.condition, node.then, node.otherwise].some(mayDivideByZero);
  }
  if (node.kind !== 'binary') return false;
  const { operator, left, right } = node;
  const isSafe = !isDivision(operator) || (right.kind === 'integer' && right.value !== 0n);
  return !isSafe || [left, right].some(mayDivideByZero);
}

function ruleOf(
  side: Expr,
  relation: Relation,
  bound: Expr,
  length: string,
): ChunkRule | undefined {
  if (!mentions(side, length)) return { kind: 'apart' };
  const zero = bound.kind === 'integer' && bound.value === 0n;
  const alone = side.kind === 'leaf';
  switch (relation) {
    case '<':
    case '<=':
      return neverFalls(side, length) ? { kind: 'free' } : undefined;
    case '>=':
      return alone ? { kind: 'least', elements: bound } : undefined;
    case '>':
      return alone ? { kind: 'least', elements: successor(bound) } : undefined;
    case '!=':
      return alone && zero ? { kind: 'free' } : undefined;
    case '==': {
      if (!zero || side.kind !== 'binary' || side.operator !== '%') return undefined;
      const divides = side.left.kind === 'leaf' && !mentions(side.right, length);
      return divides ? { kind: 'multiple', of: side.right } : undefined;
    }
  }
}

function successor(left: Expr): Expr {
  if (left.kind === 'integer') return integer(left.value + 1n);
  return { kind: 'binary', operator: '+', left, right: integer(1n) };
}

function mentions(expr: Expr | Condition, length: string): boolean {
  return leavesOf(expr).some((each) => formatReference(each) === length);
}

/** True only if the expression is no less for a greater length. */
function neverFalls(expr: Expr, length: string): boolean {
  if (expr.kind === 'leaf' || !mentions(expr, length)) return true;
  if (expr.kind === 'conditional') {
    const { condition, then, otherwise } = expr;
    return (
      !mentions(condition, length) && [then, otherwise].every((each) => neverFalls(each, length))
    );
  }
  if (expr.kind !== 'binary') return false;
  const { operator, left, right } = expr;
  const scales = (what: Expr, by: Expr): boolean =>
    by.kind === 'integer' && by.value > 0n && neverFalls(what, length);
  switch (operator) {
    case '+':
    case 'min':
    case 'max':
      return neverFalls(left, length) && neverFalls(right, length);
    case '-':
      return neverFalls(left, length) && !mentions(right, length);
    case '*':
      return scales(left, right) || scales(right, left);
    case '/':
      return scales(left, right);
    case '%':
      return false;
  }
}
