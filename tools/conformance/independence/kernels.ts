import { diceFor, type Dice } from '../../../packages/core/src/pipeline/testing/dice';

export const HELPERS = `
func at(p: *i32, i: i32) -> i32 { if i < 0 { return 0 } return p[i] }
func get(p: *i32, i: i32) -> i32 { return p[i] }
func put(p: *mut i32, i: i32, v: i32) { p[i] = v }
func least(a: i32, b: i32) -> i32 { if a < b { return a } return b }
`;

/** Mostly the first choice, so that many kernels are independent, or miss it by one thing. */
function usually(dice: Dice, usual: string, ...others: string[]): string {
  return dice.int(0, 5) > 0 ? usual : dice.pick(...others);
}

function element(dice: Dice, i: string): string {
  const index = usually(dice, i, `n - 1 - (${i})`, '0', `(${i}) / 2`, `min(${i} + 1, n - 1)`);
  const read = dice.pick(`x[${index}]`, `x[${index}]`, `get(x, ${index})`);
  return usually(dice, read, `${read} + ${i}`, `${read} + n`, `${read} + t`, `at(x, ${i} - 1)`);
}

/** Loops over the elements. Each gives the same statement for every one of them. */
function loops(dice: Dice, each: (i: string) => string): string {
  const step = dice.pick(2, 3, 4, 8, 128);
  const [start, end] = [usually(dice, '0', '1'), usually(dice, 'n', 'n - 1', 'n / 2')];
  const block = (i: string): string => `for j in 0..${step} { ${each(`${i} + j`)} }`;
  const tail = usually(
    dice,
    `while i < n { ${each('i')} i = i + 1 }`,
    '',
    `if i < n { ${each('i')} }`,
  );
  return dice.pick(
    `for i in ${start}..${end} { ${each('i')} }`,
    `foreach (i in ${start}..${end}) { ${each('i')} }`,
    `let mut i: i32 = ${start} while i + ${step} <= ${end} { ${block('i')} i = i + ${step} } ${tail}`,
    `let mut i: i32 = ${start} while i < n - ${step} { ${block('i')} i = i + ${step} } ${tail}`,
    `for b in 0..n / ${step} { ${block(`b * ${step}`)} } for i in n - n % ${step}..${end} { ${each('i')} }`,
    `for i in 0..n { ${each('n - 1 - i')} }`,
    `let mut i: i32 = ${end} - 1 while i >= ${start} { ${each('i')} i = i - 1 }`,
  );
}

/** A function that gives the same text for an index whenever it is asked. */
function fixed(dice: Dice, make: (dice: Dice, i: string) => string): (i: string) => string {
  const seed = dice.int(0, 2 ** 30);
  return (i) => make(diceFor(seed), i);
}

function mapping(dice: Dice, i: string): string {
  const value = element(dice, i);
  const store = dice.pick(
    `y[${i}] = ${value} * 3`,
    `y[${i}] = ${value} - k`,
    `put(y, ${i}, ${value} + k)`,
  );
  return usually(
    dice,
    store,
    `${store} t = x[${i}]`,
    `${store} y[${i}] = y[${i}] + x[${i}]`,
    `t = t + x[${i}] y[${i}] = t`,
    `if x[${i}] > 0 { y[c] = x[${i}] c = c + 1 }`,
    `y[${i}] = ${value} + y[max(${i} - 1, 0)]`,
  );
}

function reducing(dice: Dice, i: string, by: string): string {
  const value = element(dice, i);
  const sum = dice.pick(`s = s + ${value}`, `if ${value} > k { s = s + 1 }`);
  const min = dice.pick(`s = least(${value}, s)`, `if ${value} < s { s = ${value} }`);
  return usually(dice, by === 'sum' ? sum : min, sum, min, `s = ${value} - s`, `s = ${value}`);
}

/** Kernels marked `@parallel`, some of them rightly. */
export function randomKernels(seed: number, count: number): string {
  const dice = diceFor(seed);
  const kernels = Array.from({ length: count }, (_, index) => {
    const by = dice.pick('', '', 'sum', 'min');
    const head = `// @size x: n\n// @parallel ${by}\nexport func k${index}(x: *i32, n: i32, k: i32`;
    const start = 'let mut t: i32 = 0 let mut c: i32 = 0';
    if (!by)
      return `${head}, out y: *mut i32 [cap: n]) { ${start} ${loops(dice, fixed(dice, mapping))} }`;
    const first = usually(dice, by === 'sum' ? '0' : dice.pick('k', 'x[0]'), 'k', 'n', 'x[0]');
    const body = loops(
      dice,
      fixed(dice, (own, i) => reducing(own, i, by)),
    );
    const result = usually(dice, 's', 's + k', 's * k', 's / 2', '0 - s');
    return `${head}) -> i32 { ${start} let mut s: i32 = ${first} ${body} return ${result} }`;
  });
  return [HELPERS, ...kernels].join('\n');
}
