import { inModule, refused, type Case } from '../case';
import { array, bool, f32, i32, i64, written } from '../values';

const LOWEST = -(2 ** 31);
const BODY = { name: 'Body', fields: { mass: 'i32', link: 'i32' } } as const;

function outside(name: string, index: number, length: number, line?: number): Case['refused'] {
  const place = `index ${index} is out of range for \`${name}\`, of length ${length}, on line `;
  return refused('index', `${place}${line ?? ''}`);
}

export const GUARDED = inModule('guarded', [
  {
    call: 'count_keys',
    about: 'stops at a key past the end',
    args: [i32([0, 10 ** 9]), i32(4)],
    refused: outside('bins', 10 ** 9, 4, 6),
  },
  {
    call: 'count_keys',
    about: 'works as before after a fault',
    args: [i32([3, 0, 3]), i32(4)],
    returns: [i32([1, 0, 0, 2])],
  },
  {
    call: 'count_keys_into',
    about: 'keeps to the cap of a longer buffer',
    args: [i32([1, 2]), i32(2), written(i32([0, 0, 0]), [0, 1, 0])],
    refused: outside('bins', 2, 2),
  },
  {
    call: 'expand',
    about: 'fills its out',
    args: [i32([7, 8]), i32([1, 2]), i32(3)],
    returns: [i32([7, 8, 8])],
  },
  {
    call: 'expand',
    about: 'stops a run that is too long',
    args: [i32([1]), i32([10 ** 8]), i32(4)],
    refused: outside('all', 4, 4, 13),
  },
  {
    call: 'embed',
    about: 'looks rows up',
    args: [f32([1, 2, 3, 4]), i32(2), i32(2), i32([1, 0])],
    returns: [f32([3, 4, 1, 2])],
  },
  {
    call: 'embed',
    about: 'is not made safe by a declared size',
    args: [f32([1, 2, 3, 4]), i32(2), i32(2), i32([2])],
    refused: outside('table', 4, 4),
  },
  {
    call: 'embed',
    about: 'stops at a negative index',
    args: [f32([1, 2, 3, 4]), i32(2), i32(2), i32([-1])],
    refused: outside('table', -2, 4),
  },
  {
    call: 'embed',
    about: 'still checks the declared size first',
    args: [f32([1, 2, 3]), i32(2), i32(2), i32([0])],
    refused: refused('size', '`table`', 'at least 4'),
  },
  {
    call: 'gaps',
    about: 'assumes no size',
    args: [i32([1, 2, 4, 8]), written(i32([0, 0, 0, 0, 0, 0]), [1, 3, 7, 2, 6, 4])],
    returns: [],
  },
  {
    call: 'gaps',
    about: 'writes as far as it can',
    args: [i32([1, 2, 4, 8]), written(i32([0, 0, 0, 0]), [1, 3, 7, 2])],
    refused: outside('d', 4, 4),
  },
  {
    call: 'window',
    about: 'takes an offset',
    args: [i32([1, 2, 3, 4]), i32(1), i32(3)],
    returns: [i32(9)],
  },
  {
    call: 'window',
    about: 'refuses an offset that is far off',
    args: [i32([1, 2, 3, 4]), i32(10 ** 8), i32(4)],
    refused: refused('size', '`x`', 'at least 100000004'),
  },
  {
    call: 'window',
    about: 'stops at a negative offset',
    args: [i32([1, 2, 3, 4]), i32(-1), i32(2)],
    refused: outside('x', -1, 4),
  },
  {
    call: 'window',
    about: 'is not fooled by a sum that wraps',
    args: [i32([1, 2]), i32(2 ** 31 - 1), i32(3)],
    refused: refused('size', '`x`', `at least ${2 ** 31 + 2}`),
  },
  {
    call: 'window',
    about: 'tests nothing for a loop that does not run',
    args: [i32([]), i32(-5), i32(0)],
    returns: [i32(0)],
  },
  {
    call: 'positives',
    about: 'takes less than the worst case',
    args: [i32([1, 0, 0, 5]), written(i32([9, 9]), [0, 3])],
    returns: [i32(2)],
  },
  {
    call: 'positives',
    about: 'takes more',
    args: [i32([1]), written(i32([9, 9]), [0, 9])],
    returns: [i32(1)],
  },
  {
    call: 'positives',
    about: 'stops where it overflows',
    args: [i32([1, 0, 0, 5]), written(i32([9]), [0])],
    refused: outside('at', 1, 1),
  },
  { call: 'few', about: 'takes a small cap', args: [i32([0, 4, 0, 5])], returns: [i32([4, 5])] },
  {
    call: 'few',
    about: 'stops where the cap overflows',
    args: [i32([3, 4, 5])],
    refused: outside('kept', 2, 2),
  },
  {
    call: 'biased',
    about: 'does without an array that it does not use',
    args: [i32([1, 2]), i32([]), bool(false)],
    returns: [i32([1, 2])],
  },
  {
    call: 'biased',
    about: 'stops if it does use it',
    args: [i32([1, 2]), i32([10]), bool(true)],
    refused: outside('bias', 1, 1),
  },
  {
    call: 'biased',
    about: 'refuses a longer one',
    args: [i32([1]), i32([10, 20]), bool(true)],
    refused: refused('size', '`bias`', '1 elements', 'has 2'),
  },
  {
    call: 'leading',
    about: 'runs within its limits',
    args: [i32([1, 0, 2]), i32(2), i32(2)],
    returns: [i32([1, 2])],
  },
  {
    call: 'leading',
    about: 'refuses what every such call would overrun',
    args: [i32([1, 0]), i32(2), i32(2)],
    refused: refused('size', '`x`', 'at least 3'),
  },
  {
    call: 'leading',
    about: 'takes a valid call beyond its limits',
    args: [i32([7]), i32(-1), i32(1)],
    returns: [i32([7])],
  },
  { call: 'quotients', about: 'divides', args: [i32([7, -7]), i32(-2)], returns: [i32([-3, 3])] },
  {
    call: 'quotients',
    about: 'stops at a zero',
    args: [i32([1]), i32(0)],
    refused: refused('division', 'division by zero on line 78'),
  },
  {
    call: 'quotients',
    about: 'takes a zero that nothing is divided by',
    args: [i32([]), i32(0)],
    returns: [i32([])],
  },
  {
    call: 'quotients',
    about: 'stops a quotient that overflows',
    args: [i32([LOWEST]), i32(-1)],
    refused: refused('overflow', `dividing ${LOWEST} by -1`),
  },
  { call: 'remainder', about: 'takes -1', args: [i64(LOWEST), i64(-1)], returns: [i64(0)] },
  {
    call: 'remainder',
    about: 'stops at the lowest i64',
    args: [i64(-(2n ** 63n)), i64(-1)],
    refused: refused('overflow', '-9223372036854775808'),
  },
  {
    call: 'lanes',
    about: 'divides lane by lane',
    args: [i32([8, 8, 8, 8]), i32([1, 2, 4, -8])],
    returns: [i32([8, 4, 2, -1])],
  },
  {
    call: 'lanes',
    about: 'stops at a zero in one lane',
    args: [i32([8, 8, 8, 8]), i32([1, 2, 0, 1])],
    refused: refused('division'),
  },
  { call: 'picks', about: 'gathers', args: [i32([1, 10]), i32([0, 1, 1, 0])], returns: [i32(22)] },
  {
    call: 'picks',
    about: 'stops at one lane past the end',
    args: [i32([1, 10]), i32([0, 1, 2, 0])],
    refused: outside('table', 2, 2),
  },
  {
    call: 'picks',
    about: 'stops at one lane before the start',
    args: [i32([1, 10]), i32([0, 1, 1, -3])],
    refused: outside('table', -3, 2),
  },
  {
    call: 'masked',
    about: 'tests only the lanes that are on',
    args: [i32([1, 2, 3]), i32([1, 2])],
    returns: [i32(5)],
  },
  {
    call: 'masked',
    about: 'tests nothing with no lane on',
    args: [i32([]), i32([-9, 0])],
    returns: [i32(0)],
  },
  {
    call: 'masked',
    about: 'takes a negative count for all lanes',
    args: [i32([1, 2, 3]), i32([0, -1])],
    refused: outside('x', 3, 3),
  },
  {
    call: 'until',
    about: 'does not test behind an `&&` that fails',
    args: [i32([1, 1]), i32(2)],
    returns: [i32(2)],
  },
  {
    call: 'until',
    about: 'tests in the condition of a loop',
    args: [i32([1, 1]), i32(9)],
    refused: outside('x', 2, 2, 100),
  },
  {
    call: 'linked',
    about: 'reads a field',
    args: [
      array(BODY, [
        [5, 1],
        [6, 0],
      ]),
    ],
    returns: [i32(6)],
  },
  {
    call: 'linked',
    about: 'tests a field',
    args: [array(BODY, [[5, 1]])],
    refused: outside('bodies', 1, 1),
  },
  {
    call: 'swapped',
    about: 'follows a pointer through swaps and calls',
    args: [i32([1]), i32([2, 3]), i32(3), i32(1)],
    returns: [i32(3)],
  },
  {
    call: 'swapped',
    about: 'names the array that it then is',
    args: [i32([1]), i32([2, 3]), i32(2), i32(1)],
    refused: outside('a', 1, 1, 106),
  },
  { call: 'depth', about: 'recurses', args: [i32([1, 2, -1]), i32(0)], returns: [i32(3)] },
  {
    call: 'depth',
    about: 'stops before the stack runs out',
    args: [i32([0]), i32(0)],
    refused: refused('recursion', 'too deep'),
  },
  {
    call: 'depth',
    about: 'tests at any depth',
    args: [i32([1, 7]), i32(0)],
    refused: outside('next', 7, 2),
  },
  {
    call: 'mark',
    about: 'leaves whole `bool` values behind',
    args: [written(bool([false, false]), [false, true]), i32([1, 2])],
    refused: outside('flags', 2, 2),
  },
  {
    call: 'trusting',
    about: 'has no guard if its author says so',
    args: [i32([5, 6]), i32([1])],
    returns: [i32(6)],
    unchecked: true,
  },
  {
    call: 'spread',
    about: 'fills its out',
    args: [i32([4, 5]), i32(2), i32(3)],
    returns: [i32([5, 5, 5])],
  },
  {
    call: 'spread',
    about: 'zeroes it beyond its limits',
    args: [i32([4, 5]), i32(-2), i32(3)],
    returns: [i32([0, 0, 0])],
  },
  {
    call: 'spread',
    about: 'stops at a zero',
    args: [i32([4, 5]), i32(0), i32(3)],
    refused: refused('division'),
  },
]);
