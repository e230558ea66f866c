// Random kernels with no annotation. Many have a flaw by which an element is skipped, or read while
// it is still old, since those are the ones that must not get an out.
import { diceFor, type Dice } from '../../../packages/core/src/pipeline/testing/dice';

const PARAMS = 'a: *i32, y: *mut i32, cell: *mut i32, rows: i32, cols: i32, mode: i32';

const HELPERS = `func put(p: *mut i32, at: i32, value: i32) { p[at] = value }
func get(p: *mut i32, at: i32) -> i32 { return p[at] }
`;

/** The exports `k0`, `k1` and so on, which all have the same parameters. */
export function randomKernels(seed: number, count: number): string {
  const dice = diceFor(seed);
  const kernels = Array.from({ length: count }, (_, index) => {
    const body = dice.pick(grid, grid, grid, vectors, line, filter)(dice);
    const test = dice.pick(
      'rows <= 0 || cols <= 0',
      'rows <= 1 || cols <= 0',
      'cols <= 0 || mode < 0',
    );
    const start = seldom(dice, '', `if ${test} { return }\n`);
    return `export func k${index}(${PARAMS}) {\n${start}${body}\n}\n`;
  });
  return [HELPERS, ...kernels].join('\n');
}

function seldom({ int }: Dice, usual: string, ...rare: string[]): string {
  return int(0, 5) > 0 ? usual : (rare[int(0, rare.length - 1)] ?? usual);
}

function loop(dice: Dice, name: string, bound: string, body: string): string {
  const [from, to] = [seldom(dice, '0', '1'), seldom(dice, bound, `${bound} - 1`, `${bound} / 2`)];
  const tile = `${name}0`;
  return dice.pick(
    `for ${name} in ${from}..${to}${seldom(dice, '', ' step 2')} {\n${body}\n}`,
    `for ${name} in ${from}..${to} {\n${body}\n}`,
    `let mut ${name}: i32 = ${to} - 1\nwhile ${name} >= ${from} {\n${body}\n${name} = ${name} - ${seldom(dice, '1', '2')}\n}`,
    `for ${tile} in ${from}..${to} step 4 {\nlet ${tile}_end: i32 = min(${tile} + ${seldom(dice, '4', '3')}, ${to})\nfor ${name} in ${tile}..${tile}_end {\n${body}\n}\n}`,
  );
}

function write(dice: Dice, at: string, value: string): string {
  const plain = `y[${at}] = ${value}`;
  return seldom(
    dice,
    dice.pick(
      plain,
      plain,
      `put(y, ${at}, ${value})`,
      `${plain}\ny[${at}] = y[${at}] * 3`,
      `if ${value} > 0 { ${plain} } else { y[${at}] = 7 }`,
    ),
    `y[${at}] = y[${at}] + ${value}`,
    `y[${at}] = get(y, ${at}) + ${value}`,
    `if ${value} > 0 { ${plain} }`,
    `if mode >= 0 { ${plain} }`,
    `if ${value} > 900 { return }\n${plain}`,
  );
}

function ending(dice: Dice): string {
  return seldom(
    dice,
    'cell[0] = rows',
    'cell[0] = cell[0] + 1',
    'if mode > 0 { cell[0] = 1 }',
    'cell[1] = 1',
  );
}

/** Copies, transposes, flips, sums and interleaves. */
function grid(dice: Dice): string {
  const place = (): string =>
    dice.pick(
      'r * cols + c',
      'r * cols + c',
      'c * rows + r',
      '(rows - 1 - r) * cols + cols - 1 - c',
    );
  const [at, value] = [place(), `a[${dice.pick(place(), `(${place()}) * 3 + 2`, 'r', 'c')}]`];
  const cleared = `for z in 0..${seldom(dice, 'rows * cols', 'rows * cols - 1')} { y[z] = 0 }\n`;
  const channels = (place: (channel: string) => string): string =>
    ['0', '1', seldom(dice, '2', '1')].map((each) => write(dice, place(each), value)).join('\n');
  const [start, body] = dice.pick(
    ['', write(dice, at, value)],
    ['', write(dice, at, value)],
    ['', channels((each) => `(${at}) * 3 + ${each}`)],
    ['', channels((each) => `${each} * rows * cols + ${at}`)],
    [cleared, `y[${at}] = y[${at}] + ${value}`],
    ['for z in 0..cols { y[z] = 0 }\n', `y[c] = y[c] + ${value}`],
    ['', `if c == 0 { y[r] = 0 }\ny[r] = y[r] + ${value}`],
    ['', `if r > 0 { y[r * cols + c] = y[(r - 1) * cols + c] + 1 } else { y[c] = ${value} }`],
  );
  const nested = dice.pick(
    loop(dice, 'r', 'rows', loop(dice, 'c', 'cols', body)),
    loop(dice, 'c', 'cols', loop(dice, 'r', 'rows', body)),
  );
  return `${start}${nested}\n${ending(dice)}`;
}

/** Rows of vectors, with each kind of tail. */
function vectors(dice: Dice): string {
  const at = 'r * cols + c';
  const old = `let w: i32x4 = load(y, ${at})\nstore(y, ${at}, v .+ w)`;
  const tail = dice.pick(
    '',
    `while c < cols {\n${write(dice, at, `a[${at}]`)}\nc = c + 1\n}`,
    `if c < cols {\nlet t: i32x4 = load_masked(a, ${at}, cols - c)\nstore_masked(y, ${at}, t, cols - c${seldom(dice, '', ' - 1')})\n}`,
  );
  const row = `let mut c: i32 = 0
while ${seldom(dice, 'c + 4 <= cols', 'c < cols')} {
let v: i32x4 = load(a, ${at})
${seldom(dice, `store(y, ${at}, v .+ v)`, old)}
c = c + ${seldom(dice, '4', '8')}
}
${tail}`;
  return `${loop(dice, 'r', 'rows', row)}\n${ending(dice)}`;
}

/** One axis, where an element may be made of its neighbour. */
function line(dice: Dice): string {
  const body = dice.pick(
    loop(dice, 'r', 'rows', write(dice, dice.pick('r', 'rows - 1 - r'), 'a[r]')),
    `y[0] = a[0]\nfor r in 1..rows { y[r] = y[${seldom(dice, 'r - 1', 'r', 'rows - r')}] + a[r] }`,
    `for r in 0..rows { y[r] = a[r] }\nfor c in 0..cols { ${write(dice, 'rows + c', 'c')} }`,
    `for r in 0..rows { y[r] = a[r] }\nif mode < 0 { y[rows] = 1 }`,
  );
  return `${body}\n${ending(dice)}`;
}

function filter(dice: Dice): string {
  const [keep, advance] = ['y[k] = a[r]', `k = k + ${seldom(dice, '1', '2')}`];
  const body = dice.pick(
    `if a[r] > 0 { ${keep}\n${advance} }`,
    `${keep}\nif a[r] > 0 { ${advance} }`,
    `if a[r] > 0 { ${seldom(dice, keep, `if a[r] > 500 { ${keep} }`, 'y[k] = y[k] + 1')}\n${advance} }`,
  );
  const last = seldom(dice, '', 'if mode < 0 { y[k] = 1\nk = k + 1 }\n');
  return `let mut k: i32 = ${seldom(dice, '0', '1')}\nfor r in 0..rows {\n${body}\n}\n${last}cell[0] = k`;
}
