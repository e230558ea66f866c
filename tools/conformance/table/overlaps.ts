import { inModule, refused } from '../case';
import { i32, repeat, slice, u8, written } from '../values';

export const OVERLAPS = inModule('overlaps', [
  {
    call: 'reversed_into',
    about: 'works from a copy of an input that is its buffer',
    args: [slice(1, 0, 6), written(i32([1, 2, 3, 4, 5, 6]), [6, 5, 4, 3, 2, 1])],
    returns: [i32([6, 5, 4, 3, 2, 1])],
    copies: true,
  },
  {
    call: 'reversed_into',
    about: 'copies nothing for a buffer of its own',
    args: [i32([1, 2, 3]), written(i32([0, 0, 0]), [3, 2, 1])],
    returns: [i32([3, 2, 1])],
  },
  {
    call: 'doubled_into',
    about: 'works in place, with no copy',
    args: [slice(1, 0, 5), written(i32([1, 2, 3, 4, 5, 6]), [2, 4, 6, 8, 10, 6])],
    returns: [i32([2, 4, 6, 8, 10])],
  },
  {
    call: 'both_into',
    about: 'works from a copy of an input that starts before its buffer',
    // One array holds `sums`, `a`, and from the second element of `a` on, `gaps`.
    args: [
      slice(2, 2, 2),
      i32([1, 2]),
      written(i32([0, 0, 5, 7, 0]), [6, 9, 5, 4, 5]),
      slice(2, 3, 2),
    ],
    returns: [i32([6, 9]), i32([4, 5])],
    copies: true,
  },
  {
    call: 'doubled_into',
    about: 'works from a copy of an input that starts within its buffer',
    args: [slice(1, 1, 5), written(i32([1, 2, 3, 4, 5, 6]), [4, 6, 8, 10, 12, 6])],
    returns: [i32([4, 6, 8, 10, 12])],
    copies: true,
  },
  {
    call: 'both_into',
    about: 'copies an input that is read after its buffer is written',
    args: [slice(2, 0, 2), i32([1, 2]), written(i32([5, 7]), [6, 9]), written(i32([0, 0]), [4, 5])],
    returns: [i32([6, 9]), i32([4, 5])],
    copies: true,
  },
  {
    call: 'both_into',
    about: 'copies no input that is done with when its buffer is written',
    args: [slice(3, 0, 2), i32([1, 2]), written(i32([0, 0]), [6, 9]), written(i32([5, 7]), [4, 5])],
    returns: [i32([6, 9]), i32([4, 5])],
  },
  {
    call: 'both_into',
    about: 'refuses one buffer for two outs',
    args: [i32([5, 7]), i32([1, 2]), written(i32([0, 0])), slice(2, 0, 2)],
    refused: refused('overlap', '`sums` and `gaps` are both written'),
  },
  {
    call: 'both_into',
    about: 'takes buffers that overlap only beyond their caps',
    args: [i32([5, 7]), i32([1, 2]), written(i32([0, 0, 0, 0]), [6, 9, 4, 5]), slice(2, 2, 2)],
    returns: [i32([6, 9]), i32([4, 5])],
  },
  {
    call: 'chased_into',
    about: 'guards the copy',
    args: [slice(1, 0, 3), written(i32([1, 2, 0]), [2, 0, 1])],
    returns: [i32([2, 0, 1])],
    copies: true,
  },
  {
    call: 'drained_into',
    about: 'refuses a buffer that is also written as an input',
    args: [slice(1, 0, 2), written(i32([1, 2]))],
    refused: refused('overlap', '`x` and `y` are both written'),
  },
  {
    call: 'bumped_into',
    about: 'works in place on a `*mut` input that it only reads',
    args: [slice(1, 0, 2), written(i32([1, 2]), [2, 3])],
    returns: [i32([2, 3])],
  },
  {
    call: 'count_codes',
    about: 'keeps a length that counts something else',
    args: [u8(repeat(85, 8)), i32(32)],
    returns: [i32(32)],
  },
]);
