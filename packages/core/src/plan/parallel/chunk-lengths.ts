import { integer, leavesOf, type Relation } from '../../model/expression';
import { formatReference, type Condition, type Expr } from '../../model/module';

/** What a condition that holds for the whole length asks of a shorter one, which is not zero. */
export type ChunkRule =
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

function ruleOf(
  side: Expr,
  relation: Relation,
  bound: Expr,
  length: string,
): ChunkRule | undefined {
  if (!mentions(side, length)) return { kind: 'free' };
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

function mentions(expr: Expr, length: string): boolean {
  return leavesOf(expr).some((each) => formatReference(each) === length);
}

/** True only if the expression is no less for a greater length. */
function neverFalls(expr: Expr, length: string): boolean {
  if (expr.kind === 'leaf' || !mentions(expr, length)) return true;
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
