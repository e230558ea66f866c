import type { Notation, Operand } from '@ea/core';
import type { Globals } from '@ea/plugin-python';

/** The plan's arithmetic, on integers that may be symbols. A branch on one would fix its value. */
export function symbolicNotation(
  leaf: (operand: Operand) => string,
  globals: Globals,
): Notation<Operand> {
  const helpers = { min: '_least', max: '_greatest', '/': '_quotient', '%': '_remainder' };
  return {
    leaf,
    conditional: (...parts) => `${globals.use('_choose')}(${parts.join(', ')})`,
    operator: ({ operator, natural }) => {
      if (operator === '+' || operator === '-' || operator === '*') return undefined;
      if (natural && operator === '/') return { infix: '//' };
      return natural && operator === '%' ? undefined : { call: globals.use(helpers[operator]) };
    },
  };
}
