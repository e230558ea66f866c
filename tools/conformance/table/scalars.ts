import { inModule, refused, type Row } from '../case';
import { array, bool, f32, f64, i16, i32, i64, i8, u16, u32, u64, u8, untyped } from '../values';

const INTEGERS = [
  [i8, -128n, 127n],
  [u8, 0n, 255n],
  [i16, -32768n, 32767n],
  [u16, 0n, 65535n],
  [i32, -2147483648n, 2147483647n],
  [u32, 0n, 4294967295n],
  [i64, -9223372036854775808n, 9223372036854775807n],
  [u64, 0n, 18446744073709551615n],
] as const;

export const SCALARS = inModule('scalars', [
  ...INTEGERS.flatMap(([make, low, high]): Row[] => {
    const call = `same_${make(0).type}`;
    return [
      ...[low, high].map((end) => ({
        call,
        about: `passes ${end}`,
        args: [make(end)],
        returns: [make(end)],
      })),
      ...[low - 1n, high + 1n].map((beyond) => ({
        call,
        about: `refuses ${beyond}`,
        args: [untyped(beyond)],
        refused: refused('range', '`x`', String(high), String(beyond)),
      })),
    ];
  }),
  {
    call: 'same_i32',
    about: 'refuses a fraction',
    args: [untyped(1.5)],
    refused: refused('type', '`x`', 'integer', '1.5'),
  },
  { call: 'same_f32', about: 'passes a float', args: [f32(-0.375)], returns: [f32(-0.375)] },
  {
    call: 'same_f32',
    about: 'refuses what would become infinite',
    args: [untyped(1e39)],
    refused: refused('range', '`x`', 'f32'),
  },
  { call: 'same_f64', about: 'keeps every bit', args: [f64(0.1)], returns: [f64(0.1)] },
  { call: 'same_bool', about: 'passes true', args: [bool(true)], returns: [bool(true)] },
  { call: 'same_bool', about: 'passes false', args: [bool(false)], returns: [bool(false)] },
  { call: 'add_u8', about: 'wraps to 44', args: [u8(200), u8(100)], returns: [u8(44)] },
  { call: 'add_i8', about: 'wraps to -56', args: [i8(100), i8(100)], returns: [i8(-56)] },
  { call: 'add_u16', about: 'wraps to 1', args: [u16(65535), u16(2)], returns: [u16(1)] },
  { call: 'negated', about: 'gives a clean false', args: [bool(true)], returns: [bool(false)] },
  { call: 'negated', about: 'gives a clean true', args: [bool(false)], returns: [bool(true)] },
  {
    call: 'is_less',
    about: 'gives a clean false',
    args: [i32(0x7f00), i32(0x100)],
    returns: [bool(false)],
  },
  {
    call: 'many',
    about: 'passes arguments on the stack',
    args: [
      i8(-1),
      f32(2),
      i16(-4),
      f64(8),
      i32(16),
      i32(32),
      i32(64),
      i32(128),
      i8(-100),
      bool(true),
    ],
    returns: [i32(145)],
  },
  { call: 'nothing', about: 'takes and returns nothing', args: [] },
  {
    call: 'halves',
    about: 'takes and returns f16 arrays',
    args: [array('f16', [0, 0, 0])],
    returns: [i32(3), array('f16', [0, 0])],
  },
  ...[
    i8([-128, 1, 127]),
    u16([0, 1, 65535]),
    u32([0, 1, 2 ** 32 - 1]),
    i64([-(2n ** 63n), 1, 2n ** 63n - 1n]),
    u64([0, 1, 2n ** 64n - 1n]),
    f64([0.1, 1e300, -3]),
    bool([true, false, false]),
  ].map(({ type, items }) => ({
    call: `reverse_${type as string}`,
    about: 'takes and returns such arrays',
    args: [array(type, items)],
    returns: [array(type, items.toReversed())],
  })),
]);
