import { inModule, refused, type Row } from '../case';
import { array, i32, written, type StructType } from '../values';

const OPTION: StructType = { name: 'Option', fields: { type: 'i32', class: 'i32', self: 'i32' } };

function adds(call: string, amount: number, spelling?: Row['spelling']): Row {
  return { call, about: 'is bound', spelling, args: [i32(100)], returns: [i32(100 + amount)] };
}

export const NAMES = inModule('names', [
  {
    call: 'lambda',
    about: 'is a keyword, and so is its usual escape',
    spelling: { python: 'lambda__', torch: 'lambda__' },
    args: [i32(5), i32(3)],
    returns: [i32(2)],
  },
  { call: 'lambda_', about: 'keeps its spelling', args: [i32(5), i32(3)], returns: [i32(53)] },
  {
    call: 'class',
    about: 'is a keyword',
    spelling: { python: 'class_', torch: 'class_', cpp: 'class_', js: 'class_' },
    args: [i32(1), i32(2), i32(3)],
    returns: [i32(123)],
  },
  {
    call: 'self',
    about: 'is a keyword',
    spelling: { rust: 'self_', torch: 'self_' },
    args: [i32(1), i32(2), i32(3)],
    returns: [i32(6)],
  },
  adds('crate', 1, { rust: 'crate_' }),
  adds('type', 2, { rust: 'type_' }),
  adds('new', 3, { cpp: 'new_', js: 'new_' }),
  adds('sum', 4),
  adds('int', 5, { cpp: 'int_' }),
  adds('std', 6),
  adds('ffi', 7),
  adds('max', 8),
  adds('ValueError', 9),
  adds('f_into', 10),
  adds('documented', 11),
  adds('quoted', 12),
  {
    call: 'len',
    about: 'has parameters named as imports and builtins',
    args: [i32([1, 2]), i32(10), i32(1)],
    returns: [i32([11, 21])],
  },
  {
    call: 'len_into',
    about: 'can still raise errors',
    args: [i32([1, 2]), i32(10), i32(1), written(i32([0]))],
    refused: refused('size', '`ffi`'),
  },
  {
    call: 'np',
    about: 'is named as an import',
    args: [i32([0, 0]), i32(10), i32(100)],
    returns: [i32(112)],
  },
  { call: '_read', about: 'is named as a helper', args: [i32(3), i32(1)], returns: [i32(2)] },
  {
    call: 'locals',
    about: 'has parameters named as locals',
    args: [array(OPTION, []), i32(0), i32(2)],
    returns: [i32([0])],
  },
  { call: 'f', about: 'has a sibling called f_into', args: [i32([1])], returns: [i32([2])] },
  {
    call: 'f_into_',
    about: 'gives way to that sibling',
    args: [i32([1]), written(i32([0]), [2])],
    returns: [i32([2])],
  },
]);
