import { inModule } from '../case';
import { array, f32, f64, written, type StructType } from '../values';

const POINT: StructType = { name: 'Point', fields: { x: 'f32', y: 'f32' } };
const PADDED: StructType = {
  name: 'Padded',
  fields: { tag: 'u8', weight: 'f64', alive: 'bool', id: 'i16' },
};
const NESTED: StructType = {
  name: 'Nested',
  fields: { tag: 'u8', inner: PADDED, at: POINT, last: 'i32' },
};

export const STRUCTS = inModule('structs', [
  {
    call: 'shift',
    about: 'writes structs in place',
    args: [
      written(
        array(POINT, [
          [1, 2],
          [3, 4],
        ]),
        [
          [1.5, 1.5],
          [3.5, 3.5],
        ],
      ),
      f32(0.5),
    ],
  },
  {
    call: 'living_weight',
    about: 'pads as C does',
    args: [
      array(PADDED, [
        [1, 0.5, true, 4],
        [2, 100, false, 1],
        [3, 1.25, true, -8],
      ]),
    ],
    returns: [f64(-8)],
  },
  {
    call: 'lasts',
    about: 'nests as C does',
    args: [
      array(NESTED, [
        [1, [2, 3, true, 4], [5, 6], 7],
        [8, [9, 10, true, 11], [12, 13], 14],
      ]),
    ],
    returns: [
      array(NESTED, [
        [1, [0, 0, false, 0], [0, 0], 8],
        [8, [0, 0, false, 0], [0, 0], 15],
      ]),
    ],
  },
]);
