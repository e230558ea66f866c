import type { Binary, Comparison, Expression, Operator } from './expression';

/** How one language spells what languages spell differently. The rest is C's infix notation. */
export interface Notation<Leaf> {
  /** Must bind as tightly as a name does, or at least more tightly than `*`. */
  readonly leaf: (leaf: Leaf) => string;
  readonly integer?: (value: bigint) => string;
  /** An infix operator, or a function to call. The default is the operator's own name. */
  readonly operator?: (node: Binary<Leaf>) => { infix: string } | { call: string } | undefined;
  /** The default is C's `?:`. The printer adds parentheses where they are needed. */
  readonly conditional?: (condition: string, then: string, otherwise: string) => string;
}

const PRECEDENCE: Record<Operator, number> = {
  '+': 2,
  '-': 2,
  '*': 3,
  '/': 3,
  '%': 3,
  min: 4,
  max: 4,
};
const ABOVE_CONDITIONAL = 1;

export function printExpression<Leaf>(node: Expression<Leaf>, notation: Notation<Leaf>): string {
  return print(node, notation, 0);
}

export function printComparison<Leaf>(
  { relation, left, right }: Comparison<Leaf>,
  notation: Notation<Leaf>,
): string {
  return [left, right]
    .map((side) => print(side, notation, ABOVE_CONDITIONAL))
    .join(` ${relation} `);
}

function print<Leaf>(node: Expression<Leaf>, notation: Notation<Leaf>, atLeast: number): string {
  switch (node.kind) {
    case 'integer':
      return (notation.integer ?? String)(node.value);
    case 'leaf':
      return notation.leaf(node.leaf);
    case 'binary': {
      const { operator, left, right } = node;
      const spelling =
        notation.operator?.(node) ??
        (operator === 'min' || operator === 'max' ? { call: operator } : { infix: operator });
      if ('call' in spelling) {
        return `${spelling.call}(${print(left, notation, 0)}, ${print(right, notation, 0)})`;
      }
      const own = PRECEDENCE[operator];
      const text = `${print(left, notation, own)} ${spelling.infix} ${print(right, notation, own + 1)}`;
      return own < atLeast ? `(${text})` : text;
    }
    case 'conditional': {
      const condition = printComparison(node.condition, notation);
      const then = print(node.then, notation, ABOVE_CONDITIONAL);
      const otherwise = print(node.otherwise, notation, ABOVE_CONDITIONAL);
      const text =
        notation.conditional?.(condition, then, otherwise) ??
        `${condition} ? ${then} : ${otherwise}`;
      return atLeast > 0 ? `(${text})` : text;
    }
  }
}
