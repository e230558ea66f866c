import { integer } from './expression';
import { formatExpr, type Condition, type Expr, type Param } from './module';

/** How many elements the axes hold. */
export function productOf([first = integer(1n), ...rest]: readonly Expr[]): Expr {
  return rest.reduce(
    (left, right) =>
      left.kind === 'integer' && right.kind === 'integer'
        ? integer(left.value * right.value)
        : { kind: 'binary', operator: '*', left, right },
    first,
  );
}

/** The axes that a cap such as `rows * cols` would have. */
export function factorsOf(size: Expr): Expr[] {
  const isProduct = size.kind === 'binary' && size.operator === '*';
  return isProduct ? [size.left, size.right].flatMap(factorsOf) : [size];
}

/** What every wrapper checks of the shapes, whatever else it knows of them: no axis is negative. */
export function signsOfAxes(params: readonly Param[]): Condition[] {
  const axes = params.flatMap(({ shape = [] }) => shape).filter(({ kind }) => kind !== 'integer');
  const distinct = new Map(axes.map((axis) => [formatExpr(axis), axis]));
  return Array.from(distinct.values(), (left) => ({ relation: '>=', left, right: integer(0n) }));
}

/** The parts as NumPy writes a shape: `()`, `(n,)`, `(rows, cols)`. */
export function asTuple<Part>(parts: readonly Part[]): (string | Part)[] {
  const inner = parts.flatMap((part, index) => (index > 0 ? [', ', part] : [part]));
  return ['(', ...inner, parts.length === 1 ? ',)' : ')'];
}

export function formatShape(axes: readonly Expr[]): string {
  return asTuple(axes.map(formatExpr)).join('');
}
