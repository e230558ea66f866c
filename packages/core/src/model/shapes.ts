import { integer, leaf, operate } from './expression';
import { formatExpr, type Condition, type Expr, type Param } from './module';
import { integerTypeOf } from './types';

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

/** The elements of one line: those that lie side by side in an array that has a stride. */
export function lineOf(shape: readonly Expr[]): Expr {
  return productOf(shape.slice(1));
}

export function strideOf(
  { stride }: Param,
  params: readonly Pick<Param, 'name' | 'type'>[],
): Expr | undefined {
  const param = params.find(({ name }) => name === stride);
  const type = integerTypeOf(param?.type);
  return param && type && leaf({ kind: 'input', name: param.name, type });
}

/** The elements from a shaped array's first to its last. Nothing need follow the last line. */
export function extentOf(array: Param, params: readonly Pick<Param, 'name' | 'type'>[]): Expr {
  const { shape = [] } = array;
  const [[height], line, stride] = [shape, lineOf(shape), strideOf(array, params)];
  if (!height || !stride) return productOf(shape);
  const join = (left: Expr, operator: '+' | '-' | '*' | 'min', right: Expr): Expr =>
    left.kind === 'integer' && right.kind === 'integer'
      ? integer(operate(operator, left.value, right.value))
      : { kind: 'binary', operator, left, right };
  const then = join(join(join(height, '-', integer(1n)), '*', stride), '+', line);
  const least = join(height, 'min', line);
  if (least.kind === 'integer') return least.value > 0n ? then : integer(0n);
  const condition = { relation: '>', left: least, right: integer(0n) } as const;
  return { kind: 'conditional', condition, then, otherwise: integer(0n) };
}

/** The same with the gap after each line, the last one's too. */
export function paddedSizeOf(array: Param, params: readonly Param[]): Expr {
  const [{ shape = [] }, stride] = [array, strideOf(array, params)];
  return productOf(stride ? [...shape.slice(0, 1), stride] : shape);
}

/** That the lines of an array with a stride do not overlap. */
export function roomForLines(array: Param, params: readonly Param[]): Condition | undefined {
  const left = strideOf(array, params);
  return left && { relation: '>=', left, right: lineOf(array.shape ?? []) };
}

/** The axes that a cap such as `rows * cols` would have. */
export function factorsOf(size: Expr): Expr[] {
  const isProduct = size.kind === 'binary' && size.operator === '*';
  return isProduct ? [size.left, size.right].flatMap(factorsOf) : [size];
}

/**
 * What every wrapper checks of the shapes, whatever else it knows of them: no axis is negative, and
 * no stride is less than a line.
 */
export function signsOfAxes(params: readonly Param[]): Condition[] {
  const axes = params.flatMap(({ shape = [] }) => shape).filter(({ kind }) => kind !== 'integer');
  const distinct = new Map(axes.map((axis) => [formatExpr(axis), axis]));
  return [
    ...Array.from(distinct.values(), (left): Condition => ({
      relation: '>=',
      left,
      right: integer(0n),
    })),
    ...params.flatMap((param) => roomForLines(param, params) ?? []),
  ];
}

/** The parts as NumPy writes a shape: `()`, `(n,)`, `(rows, cols)`. */
export function asTuple<Part>(parts: readonly Part[]): (string | Part)[] {
  const inner = parts.flatMap((part, index) => (index > 0 ? [', ', part] : [part]));
  return ['(', ...inner, parts.length === 1 ? ',)' : ')'];
}

export function formatShape(axes: readonly Expr[]): string {
  return asTuple(axes.map(formatExpr)).join('');
}
