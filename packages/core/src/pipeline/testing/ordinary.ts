import type { Dice } from './dice';

/** Prints a loop over `a[base + from]` up to `a[base + to]`, with `i` for its counter. */
type Shape = (dice: Dice, base: string, from: number, to: string) => string;

const one = (index: string): string => `a[${index}] = a[${index}] + 1`;

function whole(lanes: number, index: string): string {
  return `let v: i32x${lanes} = load(a, ${index})
    store(a, ${index}, v .+ splat(1))`;
}

function masked(lanes: number, index: string, count: string): string {
  return `let m: i32x${lanes} = load_masked(a, ${index}, ${count})
    store_masked(a, ${index}, m .+ splat(1), ${count})`;
}

function simdLoop(
  { pick }: Dice,
  lanes: number,
  vectors: number,
  base: string,
  to: string,
): string {
  const step = lanes * vectors;
  const test = pick(
    `i + ${step} <= ${to}`,
    `i <= ${to} - ${step}`,
    `${to} - i >= ${step}`,
    `i < ${to} - ${step - 1}`,
  );
  const body = Array.from({ length: vectors }, (_, each) =>
    whole(lanes, `${base} + i + ${each * lanes}`),
  );
  return `while ${test} { ${body.join('\n')}\n i = i + ${step} }`;
}

const SHAPES: readonly Shape[] = [
  (_, base, from, to) => `for i in ${from}..${to} { ${one(`${base} + i`)} }`,
  (_, base, from, to) => `foreach (i in ${from}..${to}) { ${one(`${base} + i`)} }`,
  ({ int }, base, from, to) =>
    `for i in ${from}..${to} step ${int(2, 5)} { ${one(`${base} + i`)} }`,
  ({ int }, base, from, to) =>
    `for i in ${from}..${to} { ${one(`${base} + ${int(1, 3)} * i + ${int(0, 3)}`)} }`,
  (_, base, from, to) => `let mut i: i32 = ${to} - 1
    while i >= ${from} { ${one(`${base} + i`)}\n i = i - 1 }`,
  (_, base, from, to) =>
    `for i in ${from}..${to} { if i + 1 < ${to} { ${one(`${base} + i + 1`)} } }`,
  (_, base, from, to) => `for i in ${from}..${to} { bump(a, ${base} + i) }`,
  // Whole vectors with no tail: rounded up, and rounded down.
  (dice, base, from, to) => {
    const lanes = dice.pick(4, 8);
    return `for i in ${from}..${to} step ${lanes} { ${whole(lanes, `${base} + i`)} }`;
  },
  (dice, base, from, to) => `let mut i: i32 = ${from}
    ${simdLoop(dice, dice.pick(4, 8), dice.int(1, 3), base, to)}`,
  // An unrolled loop, a plain one and a scalar tail.
  (dice, base, from, to) => `let mut i: i32 = ${from}
    ${simdLoop(dice, 8, dice.int(2, 4), base, to)}
    ${simdLoop(dice, dice.pick(4, 8), 1, base, to)}
    while i < ${to} { ${one(`${base} + i`)}\n i = i + 1 }`,
  (dice, base, from, to) => `let mut i: i32 = ${from}
    ${simdLoop(dice, 8, 1, base, to)}
    if i < ${to} { ${masked(8, `${base} + i`, `${to} - i`)} }`,
  (_, base, from, to) =>
    `for i in ${from}..${to} step 8 { ${masked(8, `${base} + i`, `min(8, ${to} - i)`)} }`,
  (_, base, from, to) => `for i in ${from}..${to} step 16 {
      let mut end: i32 = i + 16
      if end > ${to} { end = ${to} }
      for j in i..end { ${one(`${base} + j`)} } }`,
  (_, base, _from, to) => `let blocks: i32 = ${to} / 4
    for b in 0..blocks { ${whole(4, `${base} + b * 4`)} }
    for i in blocks * 4..${to} { ${one(`${base} + i`)} }`,
];

export const HELPERS = `func bump(p: *mut i32, at: i32) { p[at] = p[at] + 1 }
func clamp(x: i32, low: i32, high: i32) -> i32 {
  if x < low { return low }
  return min(x, high)
}`;

/** A kernel of the usual kind, in one or two dimensions, whose size should be exact. */
export function ordinaryKernel(dice: Dice, name: string, index: number): string {
  const { pick } = dice;
  const shape = SHAPES[index % SHAPES.length] as Shape;
  if (Math.floor(index / SHAPES.length) % 2 === 0) {
    return `export func ${name}(cols: i32, a: *mut i32) { ${shape(dice, pick('0', '0', '2'), pick(0, 0, 1, 2), 'cols')} }`;
  }
  const row = shape(dice, `r * ${pick('cols', 'cols', '(cols + 2)')}`, pick(0, 0, 1), 'cols');
  return `export func ${name}(rows: i32, cols: i32, a: *mut i32) { for r in ${pick(0, 0, 1)}..rows { ${row} } }`;
}

/** An ordinary kernel that only writes, and to an out whose cap it may or may not reach. */
export function asWriter({ pick }: Dice, kernel: string): string {
  const whole = kernel.includes('rows') ? 'rows * cols' : 'cols';
  return kernel
    .replace('a: *mut i32', `out a: *mut i32 [cap: ${whole}${pick('', '', '', ' - 1', ' + 1')}]`)
    .replace(/= a\[.*?\] \+ 1/g, '= 1')
    .replace(/load(_masked)?\(a, .*\)$/gm, 'splat(0)');
}
