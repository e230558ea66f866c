import {
  printComparison,
  printExpression,
  type Comparison,
  type Notation,
  type Operand,
  type Refusal,
  type Value,
} from '@ea/core';
import type { Globals } from './globals';

export const ERRORS: Record<Refusal['kind'], string> = {
  size: 'ValueError',
  requirement: 'ValueError',
  overlap: 'ValueError',
  count: 'ValueError',
  range: 'OverflowError',
};

/** Prints the plan's arithmetic with Python's integers. */
export class Values {
  private readonly notation: Notation<Operand>;

  constructor(operand: (operand: Operand) => string, globals: Globals) {
    this.notation = {
      leaf: operand,
      conditional: (condition, then, otherwise) => `${then} if ${condition} else ${otherwise}`,
      operator: ({ operator, natural }) => {
        if (operator === 'min' || operator === 'max') return { call: globals.use(operator) };
        // Python's own operators floor, and the kernel's truncate.
        if (operator === '/') return natural ? { infix: '//' } : { call: globals.use('_quotient') };
        return operator === '%' && !natural ? { call: globals.use('_remainder') } : undefined;
      },
    };
  }

  value(value: Value): string {
    return printExpression(value, this.notation);
  }

  comparison(comparison: Comparison<Operand>): string {
    return printComparison(comparison, this.notation);
  }
}
