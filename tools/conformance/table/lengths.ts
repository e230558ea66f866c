import { inModule, refused } from '../case';
import { f32, i32, i64, i8, repeat, u32, u64, u8, written, zeros } from '../values';

const three = u8([0, 0, 0]);

export const LENGTHS = inModule('lengths', [
  { call: 'by_n', about: 'collapses', args: [three], returns: [i32(3)] },
  { call: 'by_len', about: 'collapses', args: [three], returns: [i64(3)] },
  { call: 'by_length', about: 'collapses', args: [three], returns: [u32(3)] },
  { call: 'by_count', about: 'collapses', args: [three], returns: [u64(3)] },
  {
    call: 'by_size',
    about: 'takes the longest that fits',
    args: [zeros('u8', 255)],
    returns: [u8(255)],
  },
  {
    call: 'by_num',
    about: 'takes the longest that fits',
    args: [zeros('u8', 127)],
    returns: [i8(127)],
  },
  {
    call: 'by_size',
    about: 'refuses a length that would wrap',
    args: [zeros('u8', 256)],
    refused: refused('range', '`a`', '255', '256'),
  },
  {
    call: 'by_num',
    about: 'refuses a length that would turn negative',
    args: [zeros('u8', 128)],
    refused: refused('range', '`a`', '127', '128'),
  },
  {
    call: 'by_n',
    about: 'refuses 2^31 bytes',
    args: [zeros('u8', 2 ** 31)],
    refused: refused('range', '`a`', '2147483647', '2147483648'),
  },
  {
    call: 'by_len',
    about: 'takes 2^31 bytes',
    args: [zeros('u8', 2 ** 31)],
    returns: [i64(2 ** 31)],
  },
  {
    call: 'two_lengths',
    about: 'gives each array its own',
    args: [three, u8([1])],
    returns: [i32(301)],
  },
  { call: 'other_name', about: 'keeps the integer', args: [three, i32(7)], returns: [i32(7)] },
  {
    call: 'scalar_between',
    about: 'keeps the length',
    args: [three, i32(1), i32(2)],
    returns: [i32(102)],
  },
  {
    call: 'not_an_integer',
    about: 'keeps a float called size',
    args: [three, f32(0.5)],
    returns: [f32(3.5)],
  },
  {
    call: 'out_between',
    about: 'collapses across an out',
    args: [i32([1, 2])],
    returns: [i32([2, 4])],
  },
  {
    call: 'declared',
    about: 'collapses whatever the name and place',
    args: [i32(5), three],
    returns: [i32(305)],
  },
  {
    call: 'cancelled',
    about: 'keeps the length, and takes a longer array',
    args: [i32([1, 2, 3, 4, 5]), i32(2)],
    returns: [i32(10)],
  },
  {
    call: 'cancelled',
    about: 'refuses a short array',
    args: [i32([1, 2, 3]), i32(2)],
    refused: refused('size', '`a`', 'at least 4', 'has 3'),
  },
  {
    call: 'add',
    about: 'runs the body and the tail',
    args: [f32([1, 2, 3, 4, 5]), f32(repeat(10, 5)), f32(0.5)],
    returns: [f32([11.5, 12.5, 13.5, 14.5, 15.5])],
  },
  {
    call: 'add',
    about: 'gives all its arrays the bound',
    args: [f32([1]), f32([1, 2]), f32(0)],
    refused: refused('size', '`a`', '2 elements', 'has 1'),
  },
  { call: 'no_tail', about: 'takes whole steps', args: [written(f32([1, 2, 3, 4]), [2, 4, 6, 8])] },
  {
    call: 'no_tail',
    about: 'refuses what it would skip',
    args: [written(f32([1, 2, 3, 4, 5]))],
    refused: refused('requirement', '`data`', 'multiple of 4', 'is 5'),
  },
  {
    call: 'padded',
    about: 'refuses what it would skip',
    args: [written(f32([1, 2, 3]))],
    refused: refused('requirement', '`data`', 'multiple of 4', 'is 3'),
  },
  {
    call: 'iota',
    about: 'keeps a bound that has no array',
    args: [i32(3)],
    returns: [i32([0, 1, 2])],
  },
  {
    call: 'iota',
    about: 'refuses a bound at which the counter would wrap',
    args: [i32(2 ** 31 - 1)],
    refused: refused('range', '`n`', '2147483646', '2147483647'),
  },
  {
    call: 'weigh',
    about: 'skips an array that has its own size',
    args: [i32([1, 2, 3]), i32([10, 1])],
    returns: [i32([11, 21, 31])],
  },
]);
