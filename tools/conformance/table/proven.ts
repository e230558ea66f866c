import { inModule, refused } from '../case';
import { i32, repeat, u8, written } from '../values';

export const PROVEN = inModule('proven', [
  {
    call: 'polynomial',
    about: 'takes a table shorter than the length',
    args: [i32([1, 2, 3]), i32([1, 1, 1, 1, 2])],
    returns: [i32(37)],
  },
  {
    call: 'polynomial',
    about: 'refuses a table that lacks an element',
    args: [i32([1, 2]), i32([1, 1])],
    refused: refused('size', '`table`', 'at least 3', 'has 2'),
  },
  {
    call: 'polynomial',
    about: 'needs nothing for a loop that does not run',
    args: [i32([5]), i32([])],
    returns: [i32(5)],
  },
  {
    call: 'dot_to',
    about: 'takes the length from the array that follows it',
    args: [i32([1, 2, 3]), i32([4, 5, 6]), written(i32([0]), [32])],
  },
  {
    call: 'dot_to',
    about: 'holds the other array to that length',
    args: [i32([1, 2, 3, 4]), i32([4, 5, 6]), written(i32([0]))],
    refused: refused('size', '`a`', '3 elements', '`b`', 'has 4'),
  },
  {
    call: 'dot_to',
    about: 'needs room for the result',
    args: [i32([1]), i32([4]), written(i32([]))],
    refused: refused('size', '`result`', 'at least 1'),
  },
  {
    call: 'histogram',
    about: 'assumes nothing of an array that data indexes',
    args: [i32([1, 0, 1, 1, 0]), written(i32([0, 0]), [2, 3])],
  },
  {
    call: 'vector_sum',
    about: 'takes whole vectors',
    args: [i32(repeat(2, 16))],
    returns: [i32(32)],
  },
  {
    call: 'vector_sum',
    about: 'refuses a last vector that would overrun',
    args: [i32(repeat(2, 13))],
    refused: refused('size', '`data`', 'at least 16', 'has 13'),
  },
  {
    call: 'row_sums',
    about: 'takes a product as a minimum',
    args: [i32([1, 2, 3, 4, 5, 6, 99]), i32(2), i32(3)],
    returns: [i32([6, 15])],
  },
  {
    call: 'row_sums',
    about: 'refuses one element fewer',
    args: [i32([1, 2, 3, 4, 5]), i32(2), i32(3)],
    refused: refused('size', '`cells`', 'at least 6', 'rows * cols', 'has 5'),
  },
  {
    call: 'row_sums',
    about: 'needs nothing for a negative bound',
    args: [i32([]), i32(2), i32(-3)],
    returns: [i32([0, 0])],
  },
  {
    call: 'row_sums',
    about: 'refuses a product that would wrap to 0',
    args: [i32([]), i32(65536), i32(65536)],
    refused: refused('range', 'rows * cols', 'rows = 65536'),
  },
  {
    call: 'strided',
    about: 'needs nothing after the last item',
    args: [i32([1, 0, 0, 2, 0, 0, 4]), i32(3), i32(3)],
    returns: [i32(7)],
  },
  {
    call: 'strided',
    about: 'needs the last item',
    args: [i32([1, 0, 0, 2, 0, 0]), i32(3), i32(3)],
    refused: refused('size', '`data`', 'at least 7'),
  },
  {
    call: 'strided',
    about: 'stops a negative stride',
    args: [i32([1, 2]), i32(2), i32(-1)],
    refused: refused('index', 'index -1', '`data`'),
  },
  {
    call: 'largest',
    about: 'takes one element',
    args: [i32([-4])],
    returns: [i32(-4)],
  },
  {
    call: 'largest',
    about: 'checks the array that gives the length',
    args: [i32([])],
    refused: refused('size', '`data`', 'at least 1', 'has 0'),
  },
  {
    call: 'ones',
    about: 'runs where the cap is enough',
    args: [i32(4)],
    returns: [i32([1, 1, 1, 1])],
  },
  {
    call: 'ones',
    about: 'refuses a cap below the need',
    args: [i32(3)],
    refused: refused('size', 'the cap of `values`', '4 elements', 'is 3'),
  },
  {
    call: 'inclusive',
    about: 'checks the need behind a declared size',
    args: [i32([1, 2]), i32(1)],
    refused: refused('size', '`data`', 'at least 3', 'has 2'),
  },
  {
    call: 'trace',
    about: 'refuses a length that is no side',
    args: [i32([1, 2, 3, 4])],
    refused: refused('size', '`cells`', 'at least 16', 'has 4'),
  },
  { call: 'place_of_largest', about: 'finds it', args: [i32([3, 9, 4])], returns: [i32(1)] },
  {
    call: 'count_bytes',
    about: 'takes fewer bins than there are bytes',
    args: [u8([1, 0, 1]), written(i32([0, 0]), [1, 2])],
  },
  {
    call: 'count_bytes',
    about: 'counts a byte above 127',
    args: [u8([255]), written(i32(repeat(0, 256)), [...repeat(0, 255), 1])],
  },
  {
    call: 'count_bytes',
    about: 'stops at a byte that has no bin',
    args: [u8([200]), written(i32([0, 0]))],
    refused: refused('index', 'index 200', '`bins`'),
  },
  {
    call: 'push',
    about: 'goes round',
    args: [i32([1, 2, 3]), written(i32([0, 0]), [2, 3]), i32(2), i32(1)],
  },
  {
    call: 'push',
    about: 'stops at a start before the ring',
    args: [i32([1]), written(i32([0, 0])), i32(2), i32(-1)],
    refused: refused('index', 'index -1', '`ring`'),
  },
]);
