import { indented, type Code, type Form, type Operand } from '@ea/core';
import type { Globals } from './globals';
import { withMessage } from './syntax';

/** Warns of each pair of arrays that NumPy would broadcast. */
export function printBroadcasts(
  { broadcasts = [] }: Form,
  name: (array: string) => string,
  operand: (operand: Operand) => string,
  globals: Globals,
): Code {
  return broadcasts.map(({ arrays, message }) => {
    const shapes = arrays.map((each) => `${name(each)}.shape`);
    const parts = message.map((part) =>
      typeof part === 'string' ? part : { code: operand(part) },
    );
    return [
      `if ${shapes.join(' != ')} and ${globals.use('_broadcasts')}(${shapes.join(', ')}):`,
      indented(withMessage(globals.use('_warn'), parts)),
    ];
  });
}
