import { diceFor, type Dice } from '../../../packages/core/src/pipeline/testing/dice';
import { ELEMENTS, HELPERS, isFloat, literal, TARGETS, type Element } from './elements';

/** What a pass does for the element at an index. `lane` is its place in an unrolled pass. */
type Pass = (i: string, lane?: string) => string;

/** Mostly the first choice, so that many kernels are independent, or miss it by one thing. */
function usually(dice: Dice, usual: string, ...others: string[]): string {
  return dice.int(0, 7) > 0 ? usual : dice.pick(...others);
}

/** The index, in a way that is long, or that wraps around. */
function disguised(dice: Dice, i: string): string {
  return dice.pick(
    `${i}${' + w - w'.repeat(dice.int(1, 60))}`,
    `${i} + w * 65536 * 65536`,
    `max((${i}) * 65536 / 65536, 0)`,
  );
}

function element(dice: Dice, { type, scalar, read }: Element, i: string, lane = '0'): string {
  const index = usually(
    dice,
    i,
    `n - 1 - (${i})`,
    '0',
    `(${i}) / 2`,
    `min(${i} + 1, n - 1)`,
    disguised(dice, i),
  );
  const value = dice.pick(read(`x[${index}]`), read(`x[${index}]`), `get_${type}(x, ${index})`);
  const added = usually(
    dice,
    dice.pick('', '', ' + k', ` + third_${scalar}(${lane})`, ' + k - k'.repeat(dice.int(1, 80))),
    ` + third_${scalar}(${i})`,
    ` + third_${scalar}(n)`,
    ' + t',
    ` - at_${type}(x, ${i} - 1)`,
  );
  return added ? `(${value}${added})` : value;
}

/** Loops over the elements. Each gives the same statement for every one of them. */
function loops(dice: Dice, { scalar, read }: Element, each: Pass, seeded = false): string {
  const step = dice.pick(2, 3, 4, 8, 24, 128);
  const [start, end] = [
    usually(dice, seeded ? '1' : '0', '0', '1', '2'),
    usually(dice, 'n', 'n - 1', 'n / 2'),
  ];
  const block = (i: string): string => `for j in 0..${step} { ${each(`${i} + j`, 'j')} }`;
  const tail = usually(
    dice,
    `while i < n { ${each('i')} i = i + 1 }`,
    '',
    `if i < n { ${each('i')} }`,
  );
  const stop = usually(dice, '', `if ${read('x[i]')} < ${literal(scalar, 5)} { end = i }`);
  return dice.pick(
    `for i in ${start}..${end} { ${each('i')} }`,
    `let mut end: i32 = ${end} for i in ${start}..end { ${each('i')} ${stop} }`,
    `foreach (i in ${start}..${end}) { ${each('i')} }`,
    `let mut far: i64 = ${start} while far < to_i64(${end}) { ${each('to_i32(far)')} far = far + 1 }`,
    `let mut i: i32 = ${start} while i + ${step} <= ${end} { ${block('i')} i = i + ${step} } ${tail}`,
    `let mut i: i32 = ${start} while i < n - ${step} { ${block('i')} i = i + ${step} } ${tail}`,
    `for b in 0..n / ${step} { ${block(`b * ${step}`)} } for i in n - n % ${step}..${end} { ${each('i')} }`,
    `for i in 0..n { ${each('n - 1 - i')} }`,
    `let mut i: i32 = ${end} - 1 while i >= ${start} { ${each('i')} i = i - 1 }`,
  );
}

/** A pass that gives the same text for an index whenever it is asked. */
function fixed(dice: Dice, make: (dice: Dice, i: string, lane?: string) => string): Pass {
  const seed = dice.int(0, 2 ** 30);
  return (i, lane) => make(diceFor(seed), i, lane);
}

function mapping(dice: Dice, kind: Element, i: string, lane?: string): string {
  const { type, scalar, read, write } = kind;
  const [value, x, y] = [element(dice, kind, i, lane), read(`x[${i}]`), `y[${i}]`];
  const store = dice.pick(
    write(y, `${value} * ${literal(scalar, 3)}`),
    write(y, `${value} - k`),
    `put_${type}(y, ${i}, ${value} + k)`,
  );
  return usually(
    dice,
    store,
    `${store} t = ${x}`,
    `${store} ${write(y, `${read(y)} + ${x}`)}`,
    `t = t + ${x} ${write(y, 't')}`,
    `if ${x} > k { ${write('y[c]', x)} c = c + 1 }`,
    write(y, `${value} + ${read(`y[max(${i} - 1, 0)]`)}`),
    `${store} let done: bool = ${i} > 40 || put_${type}(y, ${i}, k)`,
    `${store} if n < 1000 { ${write(y, `third_${scalar}(${i})`)} }`,
  );
}

function converted(value: string, from: string, to: string): string {
  return from === to ? value : `to_${to}(${value})`;
}

/** A kernel's result type and body. It gathers in a type of its own, which may be narrower. */
function reduction(dice: Dice, kind: Element, by: string): string {
  const { scalar, read } = kind;
  // A sum of floats is exact, in any order, only while its terms are small.
  const alike = TARGETS.filter((each) => by !== 'sum' || !isFloat(each) || isFloat(scalar));
  const own = dice.pick(scalar, scalar, dice.pick(...alike));
  const result = dice.pick(own, own, dice.pick(...TARGETS));
  const [k, seed] = ['k', read('x[0]')].map((each) => converted(each, scalar, own)) as [
    string,
    string,
  ];

  const pass = fixed(dice, (its, i, lane) => {
    const value = converted(element(its, kind, i, lane), scalar, own);
    const sum = its.pick(`s = s + ${value}`, `if ${value} > ${k} { s = s + ${literal(own, 1)} }`);
    const min = its.pick(`s = least_${own}(${value}, s)`, `if ${value} < s { s = ${value} }`);
    const max = `if ${value} > s { s = ${value} }`;
    const usual = { sum, min }[by] ?? max;
    return usually(
      its,
      usual,
      sum,
      min,
      `if w > 9 { ${usual} }`,
      `s = ${value} - s`,
      `s = ${value}`,
    );
  });
  const zero = literal(own, 0);
  const first = usually(dice, by === 'sum' ? zero : dice.pick(k, seed), k, `third_${own}(n)`, seed);
  const last = usually(dice, 's', `s + ${k}`, `s * ${k}`, `s / ${literal(own, 2)}`, `${zero} - s`);
  return `-> ${result} { ${startOf(kind)} let mut s: ${own} = ${first} ${loops(dice, kind, pass, first === seed)} return ${converted(last, own, result)} }`;
}

/** "Any" or "all" of a test that hardly an element passes. */
function search(dice: Dice, kind: Element, by: string): string {
  const [found, rest] = usually(dice, by, 'min', 'max') === 'max' ? [true, false] : [false, true];
  const pass = fixed(dice, (its, i, lane) => {
    const test = `${element(its, kind, i, lane)} == ${kind.read(usually(its, `x[${i}]`, 'x[0]'))} + k`;
    const joined = found ? `s = s || ${test}` : `s = s && !(${test})`;
    return its.pick(`if ${test} { return ${found} }`, `if ${test} { s = ${found} }`, joined);
  });
  return `-> bool { ${startOf(kind)} let mut s: bool = ${rest} ${loops(dice, kind, pass)} return s }`;
}

function startOf({ scalar }: Element): string {
  return `let mut t: ${scalar} = ${literal(scalar, 0)} let mut c: i32 = 0`;
}

/** Kernels marked `@parallel`, some of them rightly. Each name ends in the type of the elements. */
export function randomKernels(seed: number, count: number): string {
  const dice = diceFor(seed);
  const kernels = Array.from({ length: count }, (_, index) => {
    const [by, kind] = [dice.pick('', '', '', 'sum', 'sum', 'min', 'max'), dice.pick(...ELEMENTS)];
    const { type, scalar } = kind;
    const head = `// @size x: n\n// @parallel ${by}\nexport func k${index}_${type}(x: *${type}, n: i32, k: ${scalar}, w: i32`;
    if (by) {
      const searches = by !== 'sum' && dice.int(0, 3) === 0;
      return `${head}) ${(searches ? search : reduction)(dice, kind, by)}`;
    }
    const pass = fixed(dice, (own, i, lane) => mapping(own, kind, i, lane));
    return `${head}, out y: *mut ${type} [cap: n]) { ${startOf(kind)} ${loops(dice, kind, pass)} }`;
  });
  return [HELPERS, ...kernels].join('\n');
}
