import { inModule, refused, type Row } from '../case';
import { axes, bool, f32, i32, i64, repeat, shaped, slice, u8, written } from '../values';

const SIX = [1, 2, 3, 4, 5, 6];
const WIDE = shaped([2, 3], f32(SIX));
const TALL = shaped([3, 2], f32(SIX));
const TRANSPOSED = [1, 4, 2, 5, 3, 6];

const EVERYWHERE: Row[] = [
  {
    call: 'transpose',
    about: 'gives its result the declared axes',
    args: [WIDE, ...axes(2, 3)],
    returns: [shaped([3, 2], f32(TRANSPOSED))],
  },
  {
    call: 'transpose',
    about: 'keeps the other axis of an empty array',
    args: [shaped([0, 3], f32([])), ...axes(0, 3)],
    returns: [shaped([3, 0], f32([]))],
  },
  {
    call: 'transpose_into',
    about: 'fills a buffer of that shape',
    args: [WIDE, ...axes(2, 3), written(shaped([3, 2], f32(repeat(0, 6))), TRANSPOSED)],
    returns: [shaped([3, 2], f32(TRANSPOSED))],
  },
  {
    call: 'matmul',
    about: 'takes each axis from the first input that has it',
    args: [WIDE, TALL, ...axes(2, 3, 2)],
    returns: [shaped([2, 2], f32([22, 28, 49, 64]))],
  },
  {
    call: 'matmul',
    about: 'has a result, though its inputs are empty',
    args: [shaped([2, 0], f32([])), shaped([0, 1], f32([])), ...axes(2, 0, 1)],
    returns: [shaped([2, 1], f32([0, 0]))],
  },
  {
    call: 'matvec',
    about: 'needs no argument for a single axis',
    args: [WIDE, f32([1, 0, 2]), ...axes(2)],
    returns: [f32([7, 16])],
  },
  {
    call: 'trace',
    about: 'takes a repeated axis, and returns a scalar',
    args: [shaped([2, 2], i32([1, 2, 3, 4])), ...axes(2)],
    returns: [i64(5)],
  },
  {
    call: 'greens',
    about: 'takes a fixed axis',
    args: [shaped([2, 1, 3], u8(SIX)), ...axes(2, 1)],
    returns: [shaped([2, 1], u8([2, 5]))],
  },
  {
    call: 'inner',
    about: 'works out axes that are expressions',
    args: [shaped([3, 4], i32([0, 0, 0, 0, 0, 7, 8, 0, 0, 0, 0, 0])), ...axes(3, 4)],
    returns: [shaped([1, 2], i32([7, 8]))],
  },
  {
    call: 'inner',
    about: 'refuses two negative axes, though their product is not',
    args: [shaped([1, 1], i32([1])), ...axes(1, 1)],
    refused: refused('size', 'axis of `dst` (height - 2) must not be negative, but is -1'),
  },
  {
    call: 'embed',
    about: 'takes an axis from a plain length',
    args: [TALL, ...axes(3, 2), i32([2, 0])],
    returns: [shaped([2, 2], f32([5, 6, 1, 2]))],
  },
  {
    call: 'embed',
    about: 'is still guarded',
    args: [TALL, ...axes(3, 2), i32([3])],
    refused: refused('index', '`table`'),
  },
  {
    call: 'summary',
    about: 'returns scalars after its own result',
    args: [f32([1, 4])],
    returns: [i32(2), f32(2.5), bool(true)],
  },
  {
    call: 'summary',
    about: 'starts a scalar at zero',
    args: [f32([])],
    returns: [i32(0), f32(0), bool(false)],
  },
];

const WITH_AXES: Row[] = [
  {
    call: 'transpose',
    about: 'refuses a wrong rank',
    args: [f32(SIX)],
    refused: refused('size', '`src` must have shape (rows, cols), but has (6,)'),
  },
  {
    call: 'matmul',
    about: 'refuses a wrong axis, with both shapes',
    args: [WIDE, WIDE],
    refused: refused(
      'size',
      '`b` must have shape (k, n) = (3, 3), as `a` has shape (2, 3), but has (2, 3)',
    ),
  },
  {
    call: 'matvec',
    about: 'refuses a wrong rank for a single axis',
    args: [WIDE, shaped([3, 1], f32([1, 0, 2]))],
    refused: refused(
      'size',
      '`x` must have shape (cols,)',
      'as `m` has shape (2, 3), but has (3, 1)',
    ),
  },
  {
    call: 'trace',
    about: 'refuses a repeated axis that differs',
    args: [shaped([2, 3], i32(SIX))],
    refused: refused('size', '`m` must have shape (n, n) = (2, 2), but has (2, 3)'),
  },
  {
    call: 'greens',
    about: 'refuses a fixed axis that differs',
    args: [shaped([1, 3, 2], u8(SIX))],
    refused: refused('size', '(height, width, 3) = (1, 3, 3), but has (1, 3, 2)'),
  },
  {
    call: 'transpose',
    about: 'refuses an axis that its parameter cannot hold',
    args: [shaped([0, 2 ** 31], f32([]))],
    refused: refused('range', 'axis 1 of `src` may have at most 2147483647'),
  },
  {
    call: 'transpose_into',
    about: 'refuses a buffer whose axes are swapped',
    args: [WIDE, written(WIDE)],
    refused: refused('size', '`dst` must have shape (cols, rows) = (3, 2)', 'but has (2, 3)'),
  },
  {
    call: 'transpose_into',
    about: 'refuses a flat buffer',
    args: [WIDE, written(f32(SIX))],
    refused: refused('size', '= (3, 2)', 'but has (6,)'),
  },
];

const FLAT: Row[] = [
  {
    call: 'transpose',
    about: 'refuses a slice that is too short for its axes',
    args: [f32(SIX), ...axes(3, 3)],
    refused: refused('size', '9 elements, for the shape (rows, cols) with rows = 3, cols = 3'),
  },
  {
    call: 'transpose',
    about: 'refuses one that is too long',
    args: [f32(SIX), ...axes(2, 2)],
    refused: refused('size', '`src` must have 4 elements', 'but has 6'),
  },
  {
    call: 'transpose',
    about: 'refuses negative axes',
    args: [f32(SIX), ...axes(-2, -3)],
    refused: refused('size', 'axis of `src` (rows) must not be negative'),
  },
  {
    call: 'doubled',
    about: 'takes strides, and needs nothing after the last line',
    args: [i32([1, 2, 9, 9, 3, 4]), ...axes(2, 2, 4, 3)],
    returns: [i32([2, 4, 0, 6, 8, 0])],
  },
  {
    call: 'doubled',
    about: 'refuses a slice that ends within the last line',
    args: [i32([1, 2, 9, 9, 3]), ...axes(2, 2, 4, 3)],
    refused: refused('size', '`src` must have at least 6 elements', 'but has 5'),
  },
  {
    call: 'doubled',
    about: 'refuses lines that overlap',
    args: [i32(SIX), ...axes(2, 2, 4, 1)],
    refused: refused('requirement', 'requires room >= width, but room = 1, width = 2'),
  },
];

const IN_PLACE: Row[] = [
  {
    call: 'add_inplace',
    about: 'writes its out over an input',
    args: [written(f32([1, 2]), [11, 22]), f32([10, 20])],
  },
  {
    call: 'add_inplace',
    about: 'checks the other input',
    args: [written(f32([1, 2])), f32([10])],
    refused: refused('size', '`a` must have 1 elements'),
  },
  {
    call: 'add_inplace',
    about: 'takes the same array twice',
    args: [written(f32([1, 2]), [2, 4]), slice(0, 0, 2)],
  },
  {
    call: 'axpy_inplace',
    about: 'takes its length from the array that stays',
    args: [f32(2), written(f32([1, 2]), [3, 6])],
  },
  {
    call: 'positives_inplace',
    about: 'returns a view of what it kept',
    args: [written(i32([-1, 2, -3, 4]), [2, 4, -3, 4])],
    returns: [i32([2, 4])],
    inplace: true,
  },
  {
    call: 'centre_inplace',
    about: 'returns its other out',
    args: [written(WIDE, [-1, 0, 1, -1, 0, 1]), ...axes(2, 3)],
    returns: [f32([2, 5])],
  },
];

export const SHAPES = inModule('shapes', [
  ...EVERYWHERE,
  ...WITH_AXES.map((row): Row => ({ ...row, needs: ['shapes'] })),
  ...FLAT.map((row): Row => ({ ...row, needs: ['slices'] })),
  ...IN_PLACE,
]);
