import { evaluate, holds, leavesOf } from '../../model/expression';
import { formatExpr, formatReference, type Condition, type Expr } from '../../model/module';
import { contains, rangeOf } from '../../model/types';

/** The values tried for each parameter, in looking for a call that shows a size to be wrong. */
const TRIED = [64n, 13n, 3n, 1n, 0n, 1000n];
const MOST_CALLS = 2000;

/** True only if an array of `high` elements, which is not negative, is sure to have `low`. */
export function isWithin(low: Expr, high: Expr): boolean {
  if (isSameSize(low, high)) return true;
  switch (low.kind) {
    case 'integer':
      return low.value <= (high.kind === 'integer' ? high.value : 0n);
    case 'leaf':
      return false;
    case 'conditional':
      return isWithin(low.then, high) && isWithin(low.otherwise, high);
    case 'binary': {
      const { operator, left, right } = low;
      if (operator === 'max') return isWithin(left, high) && isWithin(right, high);
      if (operator === 'min') return isWithin(left, high) || isWithin(right, high);
      if (right.kind !== 'integer' || right.value <= 0n) return false;
      if (operator === '-' || operator === '/') return isWithin(left, high);
      const roundsDown =
        operator === '*' &&
        left.kind === 'binary' &&
        left.operator === '/' &&
        canonical(left.right) === canonical(right);
      return roundsDown && isWithin(left.left, high);
    }
  }
}

/** True only if the two are always equal. */
export function isSameSize(first: Expr, second: Expr): boolean {
  return canonical(first) === canonical(second);
}

/** A text that is the same for `rows * cols` and `cols * rows`. */
function canonical(expr: Expr): string {
  if (expr.kind !== 'binary' || !['+', '*'].includes(expr.operator)) return formatExpr(expr);
  const operands = (node: Expr): string[] =>
    node.kind === 'binary' && node.operator === expr.operator
      ? [node.left, node.right].flatMap(operands)
      : [`(${canonical(node)})`];
  return operands(expr).sort().join(expr.operator);
}

export interface Shortfall {
  /** "n = 13, k = 3" */
  readonly call: string;
  readonly has: bigint;
  readonly needs: bigint;
}

/** A call that meets the conditions, and in which the body needs more than was declared. */
export function findShortfall(
  declared: Expr,
  proven: Expr,
  conditions: readonly Condition[],
): Shortfall | undefined {
  const named = new Set([declared, proven].flatMap(leavesOf).map(formatReference));
  const leaves = [declared, proven, ...conditions].flatMap(leavesOf);
  let calls = [new Map<string, bigint>()];
  for (const [name, { type }] of new Map(leaves.map((leaf) => [formatReference(leaf), leaf]))) {
    const values = TRIED.filter((value) => contains(rangeOf(type), value));
    calls = values.flatMap((value) => calls.map((call) => new Map(call).set(name, value)));
    calls = calls.slice(0, MOST_CALLS);
  }

  for (const call of calls) {
    const valueOf = (leaf: (typeof leaves)[number]): bigint | undefined =>
      call.get(formatReference(leaf));
    const [has, needs] = [evaluate(declared, valueOf), evaluate(proven, valueOf)];
    if (has === undefined || needs === undefined || has < 0n || has >= needs) continue;
    if (!conditions.every((condition) => holds(condition, valueOf))) continue;
    const shown = [...call].filter(([name]) => named.has(name));
    return { call: shown.map(([name, value]) => `${name} = ${value}`).join(', '), has, needs };
  }
  return undefined;
}

/** A size in the plain arithmetic that a cap is held to, and no smaller for ordinary calls. */
export function asCap(size: Expr): Expr {
  if (size.kind === 'conditional') return asCap(size.then);
  if (size.kind !== 'binary') return size;
  const [left, right] = [asCap(size.left), asCap(size.right)];
  const nothing = right.kind === 'integer' && right.value === 0n;
  if (size.operator === 'min' || (size.operator === 'max' && nothing)) return left;
  return { ...size, operator: size.operator === 'max' ? '+' : size.operator, left, right };
}
