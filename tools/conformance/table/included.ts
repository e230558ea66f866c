import { inModule, refused } from '../case';
import { array, i32 } from '../values';

const RANGE = { name: 'Range', fields: { low: 'i32', high: 'i32' } } as const;

export const INCLUDED = inModule('included', [
  {
    call: 'gather',
    about: 'calls an included function, which has an included constant',
    args: [i32([1, 2, 3]), i32([2, 0])],
    returns: [i32([30, 10])],
  },
  {
    call: 'gather',
    about: 'names the included file of an index',
    args: [i32([1, 2, 3]), i32([2, 3])],
    refused: refused('index', '`table`, of length 3, on line 4 of common/lookup 100% é.ea'),
  },
  {
    call: 'share',
    about: 'names the included file of a division, though it has no array',
    args: [i32(6), i32(0)],
    refused: refused('division', 'by zero on line 4 of common/ratios.ea'),
  },
  {
    call: 'share',
    about: 'counts its own lines from the top of its own file',
    args: [i32(6), i32(1)],
    refused: refused('division', 'by zero on line 10'),
  },
  {
    call: 'rescale',
    about: "calls another module's export",
    args: [i32([1, -2])],
    returns: [i32([10, -20])],
  },
  {
    call: 'widths',
    about: 'takes an included struct',
    args: [array(RANGE, [[1, 4]])],
    returns: [i32([3])],
  },
]);
