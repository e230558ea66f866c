import { inModule, refused } from '../case';
import { bool, f32, i32, i64, repeat, u32, u64, u8, written } from '../values';

const CRLF = u8([97, 13, 10, 98]);
const GOLDILOCKS = 2n ** 64n - 2n ** 32n + 1n;

export const MEANING = inModule('meaning', [
  {
    call: 'crlf_to_lf',
    about: 'takes the length of the input, with a tight output',
    args: [CRLF, written(u8([0, 0, 0]), [97, 10, 98])],
    returns: [i32(3)],
  },
  {
    call: 'crlf_to_lf',
    about: 'takes the length of the input, with a roomy output',
    args: [CRLF, written(u8(repeat(0, 9)), [97, 10, 98, ...repeat(0, 6)])],
    returns: [i32(3)],
  },
  {
    call: 'crlf_to_lf',
    about: 'stops at the end of an output that is too short',
    args: [CRLF, written(u8([0, 0]), [97, 10])],
    refused: refused('index', 'index 2', '`dst`'),
  },
  {
    call: 'payloads',
    about: 'takes the length of an input that has no proof, though the output comes before it',
    args: [u8([2, 7, 8, 0, 1, 9]), written(u8([0, 0, 0]), [7, 8, 9])],
    returns: [i32(3)],
  },
  {
    call: 'copy_text',
    about: 'leaves a capacity with its output',
    args: [u8([7, 8, 9, 0]), written(u8([1, 1, 1]), [7, 8, 0])],
  },
  {
    call: 'maybe_biased',
    about: 'takes no length from an array that a mode leaves unused',
    args: [i32([1, 2, 3]), i32([]), i32(0)],
    returns: [i32(6)],
  },
  {
    call: 'resample',
    about: 'does not take `n * up / down` for `n`',
    args: [f32([1, 2, 3, 4]), i32(2), i32(1), written(f32(repeat(0, 8)), [1, 1, 2, 2, 3, 3, 4, 4])],
  },
  {
    call: 'resample',
    about: 'takes a roomy output',
    args: [f32([1, 2, 3, 4]), i32(1), i32(2), written(f32([0, 0, 0]), [1, 3, 0])],
  },
  {
    call: 'neighbours',
    about: 'counts the vertices',
    args: [i32([0, 1, 2, 2, 2]), i32([1, 0]), i32(0), written(i32(repeat(0, 4)), [0, 1, -1, -1])],
  },
  {
    call: 'pair_sums',
    about: 'asks nothing for a tail that does not run',
    args: [f32([1, 2, 3, 4]), written(f32([0, 0]), [3, 7])],
  },
  {
    call: 'pair_sums',
    about: 'stops a tail that has no room',
    args: [f32([1, 2, 3]), written(f32([0]), [3])],
    refused: refused('index', 'index 1', '`y`'),
  },
  {
    call: 'lift',
    about: 'asks nothing for a second loop that does not run',
    args: [u8(repeat(7, 72)), written(f32(repeat(0, 64)), repeat(7, 64))],
  },
  {
    call: 'sextets',
    about: 'takes three bytes into four places',
    args: [u8([77, 97, 110]), written(i32(repeat(0, 4)), [19, 22, 5, 46])],
  },
  {
    call: 'biased',
    about: 'asks nothing of an array that a negative mode leaves unused',
    args: [written(i32([1, 2])), i32([]), i32(-1)],
  },
  {
    call: 'biased',
    about: 'takes the length from the array that it works on, and not from a short input',
    args: [written(i32([1, 2]), [6, 2]), i32([5]), i32(0)],
    refused: refused('index', 'index 1', '`bias`'),
  },
  {
    call: 'copy_or_clear',
    about: 'takes no length from an input that a mode leaves unused',
    args: [i32([]), written(i32([1, 2]), [0, 0]), bool(true)],
  },
  {
    call: 'powmod',
    about: 'takes a small modulus',
    args: [u64([3n, 5n]), u64(2n), u64(7n), written(u64([0n, 0n]), [2n, 4n])],
  },
  {
    call: 'powmod',
    about: 'takes a modulus beyond `i64`',
    args: [u64([GOLDILOCKS + 3n, 5n]), u64(2n), u64(GOLDILOCKS), written(u64([0n, 0n]), [9n, 25n])],
  },
  {
    call: 'powmod',
    about: 'guards a short output with such a modulus',
    args: [u64([4n, 5n]), u64(2n), u64(GOLDILOCKS), written(u64([0n]), [16n])],
    refused: refused('index', 'index 1', '`dst`'),
  },
  {
    call: 'divided_inplace',
    about: 'takes a call beyond its preconditions',
    args: [written(i32([6, -9]), [-2, 3]), i32(-3)],
  },
  {
    call: 'strided',
    about: 'takes a stride that only overflows its precondition',
    args: [i32([4]), i64(1n), i64(2n ** 63n - 1n)],
    returns: [i32(4)],
  },
  {
    call: 'strided',
    about: 'stops such a stride once it is taken',
    args: [i32([4]), i64(3n), i64(2n ** 62n)],
    refused: refused('index', `index ${2n ** 62n}`, '`a`'),
  },
  {
    call: 'far',
    about: 'names the index that wraps around',
    args: [written(i32([0, 0]))],
    refused: refused('index', 'index -1', '`a`'),
  },
  {
    call: 'quotients',
    about: 'guards a divisor, whatever an earlier walk has proven',
    args: [i32([-1]), u8([1]), i32(1), i32(2), i32(3), i32(100)],
    refused: refused('division', 'division by zero'),
  },
  {
    call: 'hop',
    about: 'guards an index whose value was too long to follow',
    args: [
      written(f32(repeat(0, 16)), [1, ...repeat(0, 15)]),
      i32([0, 0, 0, 0, 2 ** 31 - 1, ...repeat(0, 40)]),
      i32(16),
    ],
    refused: refused('index', 'index 2147483647', '`a`'),
  },
  {
    call: 'share',
    about: 'needs an element on the side that does not divide',
    args: [written(i32([])), u32(0), u32(1)],
    refused: refused('index', 'index 0', '`a`'),
  },
  {
    call: 'share',
    about: 'does not divide by zero to work out a size',
    args: [written(i32([0]), [1]), u32(9), u32(0)],
  },
  {
    call: 'mark',
    about: 'takes a place that wraps to a valid one',
    args: [written(i32([0, 0]), [0, 1]), i64(-(2n ** 63n))],
  },
]);
