import { inModule, refused } from '../case';
import { f32, i32, repeat, written } from '../values';

const x = f32([1, -2, 3, -4]);

export const SPEC = [
  ...inModule('spec', [
    { call: 'filter', about: 'trims to the count', args: [x], returns: [f32([1, 3])] },
    { call: 'filter', about: 'takes no elements', args: [f32([])], returns: [f32([])] },
    { call: 'filter', about: 'keeps none', args: [f32([-1, -2])], returns: [f32([])] },
    { call: 'filter', about: 'keeps all', args: [f32([1, 2])], returns: [f32([1, 2])] },
    {
      call: 'filter_into',
      about: 'neither clears nor overruns a larger buffer',
      args: [x, written(f32(repeat(9, 5)), [1, 3, 9, 9, 9])],
      returns: [f32([1, 3])],
    },
    {
      call: 'filter_into',
      about: 'needs room for the cap, not the count',
      args: [x, written(f32([9, 9, 9]))],
      refused: refused('size', '`result`', 'at least 4', 'has 3'),
    },
    { call: 'sum', about: 'takes its length from the array', args: [x], returns: [f32(-2)] },
    { call: 'sum', about: 'takes no elements', args: [f32([])], returns: [f32(0)] },
    { call: 'scale', about: 'writes in place', args: [written(x, [2, -4, 6, -8]), f32(2)] },
  ]),
  ...inModule('twin', [
    {
      call: 'scale',
      about: "is not the other module's",
      args: [written(x, [3, 0, 5, -2]), f32(2)],
    },
    { call: 'error', about: "is not the C library's", args: [i32(1)], returns: [i32(101)] },
    { call: 'calls_error', about: 'calls its own export', args: [i32(1)], returns: [i32(202)] },
    {
      call: 'either',
      about: 'is one function for two branches',
      args: [i32(21)],
      returns: [i32(42)],
    },
  ]),
];
