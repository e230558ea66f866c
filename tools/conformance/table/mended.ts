import { inModule } from '../case';
import { array, bool, f32, f64, i32, i64, u64, u8, written } from '../values';

const MOTE = { name: 'Mote', fields: { place: 'f32', speed: 'f32' } } as const;
const SQUARES = Array.from({ length: 256 }, (_, index) => index * index);

export const MENDED = inModule('mended', [
  {
    call: 'line_up',
    about: 'gives literals the width of an f32',
    args: [f32([1, 2, 3])],
    returns: [f32([5, 8, 11])],
  },
  {
    call: 'set_halves',
    about: "gives a splat the array's element",
    args: [written(f32([9, 9, 9, 9, 9]), [0.5, 0.5, 0.5, 0.5, 9]), i32(4)],
  },
  {
    call: 'count_positive',
    about: 'compares an element with a literal',
    args: [f32([1, -1, 0, 2])],
    returns: [i32(2)],
  },
  {
    call: 'add_unrolled',
    about: 'runs an unrolled `for`',
    args: [i32([1, 2, 3])],
    returns: [i32(6)],
  },
  {
    call: 'add_bytes',
    about: 'widens a byte with zeros',
    args: [u8([200, 100])],
    returns: [i32(300)],
  },
  {
    call: 'translate',
    about: 'takes a byte as an index',
    args: [i32(SQUARES), u8([200, 3])],
    returns: [i32(40009)],
  },
  {
    call: 'is_less',
    about: 'compares without a sign',
    args: [u64(1), u64(1n << 62n)],
    returns: [bool(true)],
  },
  {
    call: 'billions',
    about: 'keeps a wide literal',
    args: [i32(2)],
    returns: [i64(10_000_000_000)],
  },
  {
    call: 'first_cell',
    about: 'reads through a field',
    args: [f64([1.5, 2.5])],
    returns: [f64(2.5)],
  },
  {
    call: 'outer_counter',
    about: "keeps a `foreach`'s counter to itself",
    args: [i32(7)],
    returns: [i32(7)],
  },
  {
    call: 'drift',
    about: 'writes to an array that is not `*mut`',
    args: [written(array(MOTE, [[1, 2]]), [[3, 2]])],
  },
  {
    call: 'bounce',
    about: 'takes no stack for a `let` in a loop',
    args: [
      written(i32([0, 5]), [2_000_000, 2_000_005]),
      written(i32([0, 0]), [1_999_999, 2_000_004]),
      i32(2_000_000),
    ],
  },

  {
    call: 'whole',
    about: 'saturates',
    args: [f32([-2.5, 2 ** 31 - 128, 2 ** 31, 2 ** 40, -(2 ** 31), -(2 ** 40)])],
    returns: [i32([-2, 2 ** 31 - 128, 2 ** 31 - 1, 2 ** 31 - 1, -(2 ** 31), -(2 ** 31)])],
  },
  {
    call: 'whole_ratio',
    about: 'saturates an infinity in a helper',
    args: [f64(1), f64(0)],
    returns: [i64(2n ** 63n - 1n)],
  },
  { call: 'whole_ratio', about: 'makes 0 of a NaN', args: [f64(0), f64(0)], returns: [i64(0)] },
  {
    call: 'low_bytes',
    about: 'defines every lane',
    args: [f32([-3.5, 200, 2 ** 40, 1])],
    returns: [array('i8', [-3, -56, 0, 1, ...Array<number>(12).fill(0)])],
  },
]);
