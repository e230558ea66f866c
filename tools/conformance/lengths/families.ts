// Kernels whose `n` is easily given to the wrong array, each with a reference of its own.
import type { Dice } from '../../../packages/core/src/pipeline/testing/dice';

/** A valid call: its inputs, its integers with `n` among them, and what it leaves in `dst`. */
export interface Sample {
  readonly inputs: Readonly<Record<string, readonly number[]>>;
  readonly integers: Readonly<Record<string, number>>;
  readonly dst: readonly number[];
}

export interface Family {
  /** It reads arrays of `i32`, and writes one called `dst`. */
  readonly body: string;
  readonly sample: (dice: Dice) => Sample;
}

function numbers({ int }: Dice, length: number, most = 9): number[] {
  return Array.from({ length }, () => int(0, most));
}

/** A codec goes through `src` with `i`, and puts out at `k`. Its sample is made of coded pieces. */
function codec(step: string, piece: (dice: Dice) => [number[], number[]]): Family {
  const body = step.replace(/put\((.*?)\);/g, 'dst[k] = $1\nk = k + 1\n').replaceAll(';', '\n');
  return {
    body: `let mut i: i32 = 0\nlet mut k: i32 = 0\nwhile i < n { ${body} }`,
    sample: (dice) => {
      const pieces = Array.from({ length: dice.int(1, 6) }, () => piece(dice));
      const src = pieces.flatMap(([coded]) => coded);
      return {
        inputs: { src },
        integers: { n: src.length },
        dst: pieces.flatMap(([, each]) => each),
      };
    },
  };
}

const CODECS = {
  drop_zeros: codec('if src[i] != 0 { put(src[i]); } i = i + 1', ({ int }) => {
    const value = int(0, 2);
    return [[value], value ? [value] : []];
  }),
  join_pairs: codec(
    'if src[i] == 13 && i + 1 < n && src[i + 1] == 10 { put(10); i = i + 2 } else { put(src[i]); i = i + 1 }',
    ({ pick }) => pick<[number[], number[]]>([[13, 10], [10]], [[5], [5]]),
  ),
  unescape: codec(
    'if src[i] == 92 { put(src[i + 1] + 100); i = i + 2 } else { put(src[i]); i = i + 1 }',
    ({ pick }) => pick<[number[], number[]]>([[92, 1], [101]], [[5], [5]]),
  ),
  escape: codec('if src[i] == 0 { put(92); } put(src[i]); i = i + 1', ({ pick }) =>
    pick<[number[], number[]]>([[0], [92, 0]], [[5], [5]]),
  ),
  varints: codec(
    'let mut v: i32 = 0; while src[i] >= 128 { v = v * 128 + src[i] - 128; i = i + 1 } put(v * 128 + src[i]); i = i + 1',
    ({ pick }) =>
      pick<[number[], number[]]>([[129, 2], [130]], [[5], [5]], [[129, 128, 0], [16384]]),
  ),
  runs: codec('for j in 0..src[i] { put(src[i + 1]); } i = i + 2', ({ int }) => {
    const count = int(0, 5);
    return [[count, 7], Array<number>(count).fill(7)];
  }),
  records: codec('for j in 0..src[i] { put(src[i + 1 + j]); } i = i + 1 + src[i]', (dice) => {
    const payload = numbers(dice, dice.int(0, 3));
    return [[payload.length, ...payload], payload];
  }),
  repeats: codec(
    'put(src[i]); if src[i] == 0 { for j in 0..src[i + 1] { put(dst[k - 1]); } i = i + 1 } i = i + 1',
    ({ pick }) =>
      pick<[number[], number[]]>(
        [
          [0, 3],
          [0, 0, 0, 0],
        ],
        [[0, 0], [0]],
        [[5], [5]],
      ),
  ),
};

/** `places` are those of `src` that are put out. */
function resampler(
  body: string,
  places: (n: number, up: number, down: number) => number[],
): Family {
  return {
    body,
    sample: (dice) => {
      const src = numbers(dice, dice.int(4, 12));
      const [n, up, down] = [src.length, dice.int(1, 4), dice.int(1, 4)];
      return {
        inputs: { src },
        integers: { n, up, down },
        dst: places(n, up, down).map((at) => src[at] ?? 0),
      };
    },
  };
}

function upTo(end: number): number[] {
  return Array.from({ length: Math.floor(end) }, (_, index) => index);
}

const RESAMPLERS = {
  ratio: resampler('for o in 0..n * up / down { dst[o] = src[o * down / up] }', (n, up, down) =>
    upTo((n * up) / down).map((o) => Math.floor((o * down) / up)),
  ),
  hold: resampler('for i in 0..n { for j in 0..up { dst[i * up + j] = src[i] } }', (n, up) =>
    upTo(n * up).map((o) => Math.floor(o / up)),
  ),
  stretch: resampler('for o in 0..n * up { dst[o] = src[o / up] }', (n, up) =>
    upTo(n * up).map((o) => Math.floor(o / up)),
  ),
  decimate: resampler('for o in 0..n / down { dst[o] = src[o * down] }', (n, _, down) =>
    upTo(n / down).map((o) => o * down),
  ),
  speed: resampler(
    `let m: i32 = to_i32(to_f64(n) * 2.0 / to_f64(down))
    for o in 0..m { dst[o] = src[to_i32(to_f64(o) * to_f64(down) / 2.0)] }`,
    (n, _, down) => upTo((2 * n) / down).map((o) => Math.floor((o * down) / 2)),
  ),
  phase: resampler(
    `let mut at: f64 = 0.0
    let mut k: i32 = 0
    while at < to_f64(n) { dst[k] = src[to_i32(at)] k = k + 1 at = at + to_f64(down) / 2.0 }`,
    (n, _, down) => upTo(Math.ceil((2 * n) / down)).map((o) => Math.floor((o * down) / 2)),
  ),
};

/** `n` counts the vertices. */
function graph(body: string, dst: (edges: number[][]) => number[]): Family {
  return {
    body,
    sample: (dice) => {
      const n = dice.int(2, 6);
      const edges = upTo(n).map(() => numbers(dice, dice.int(0, 3), n - 1));
      const offsets = upTo(n + 1).map((v) => edges.slice(0, v).flat().length);
      return { inputs: { offsets, targets: edges.flat() }, integers: { n }, dst: dst(edges) };
    },
  };
}

const GRAPHS = {
  loops: graph(
    `let mut k: i32 = 0
    for v in 0..n { for e in offsets[v]..offsets[v + 1] { if targets[e] == v { dst[k] = v k = k + 1 } } }`,
    (edges) => edges.flatMap((each, v) => each.filter((target) => target === v)),
  ),
  sources: graph(
    'for v in 0..n { for e in offsets[v]..offsets[v + 1] { dst[e] = v * 10 + targets[e] } }',
    (edges) => edges.flatMap((each, v) => each.map((target) => v * 10 + target)),
  ),
  neighbours: graph(
    'for v in 0..n { dst[v] = -1 } for e in offsets[0]..offsets[1] { dst[targets[e]] = 1 }',
    (edges) => edges.map((_, v) => (edges[0]?.includes(v) ? 1 : -1)),
  ),
  early_leaves: graph(
    `let mut k: i32 = 0
    let mut v: i32 = 0
    while v < n && offsets[v] < 99 {
      if offsets[v + 1] == offsets[v] { dst[k] = v k = k + 1 }
      v = v + 1
    }`,
    (edges) => edges.flatMap((each, v) => (each.length === 0 ? v : [])),
  ),
  leaves: graph(
    `let mut k: i32 = 0
    for v in 0..n { if offsets[v + 1] == offsets[v] { dst[k] = v k = k + 1 } }`,
    (edges) => edges.flatMap((each, v) => (each.length === 0 ? v : [])),
  ),
};

const TABLES: Record<string, Family> = {
  sieve: {
    body: `for i in 0..n + 1 { dst[i] = 1 }
    let mut p: i32 = 2
    while p * p <= n { for m in 2..n / p + 1 { dst[m * p] = 0 } p = p + 1 }`,
    sample: ({ int }) => {
      const n = int(2, 30);
      const hasFactor = (value: number): boolean =>
        upTo(value).some((p) => p > 1 && value % p === 0);
      return {
        inputs: {},
        integers: { n },
        dst: upTo(n + 1).map((each) => Number(!hasFactor(each))),
      };
    },
  },
  primes: {
    body: `let mut k: i32 = 0
    for v in 2..n {
      let mut d: i32 = 2
      while v % d != 0 { d = d + 1 }
      if d == v { dst[k] = v k = k + 1 }
    }`,
    sample: ({ int }) => {
      const n = int(3, 20);
      const dst = [2, 3, 5, 7, 11, 13, 17, 19].filter((each) => each < n);
      return { inputs: {}, integers: { n }, dst };
    },
  },
  last_way: {
    body: `for c in 0..2 { for i in coins[c]..n + 1 { dst[i] = coins[c] } }
    dst[n] = 0`,
    sample: ({ int }) => {
      const n = int(3, 12);
      const dst = upTo(n + 1).map((each) => (each < 2 || each === n ? 0 : 2));
      return { inputs: { coins: [0, 2] }, integers: { n }, dst };
    },
  },
  prefixes: {
    body: 'dst[0] = 0 for i in 0..n { dst[i + 1] = dst[i] + src[i] }',
    sample: (dice) => {
      const src = numbers(dice, dice.int(1, 9));
      const dst = upTo(src.length + 1).map((end) => src.slice(0, end).reduce((a, b) => a + b, 0));
      return { inputs: { src }, integers: { n: src.length }, dst };
    },
  },
  ways: {
    body: `for i in 0..n + 1 { dst[i] = 0 }
    dst[0] = 1
    for c in 0..2 { for i in coins[c]..n + 1 { dst[i] = dst[i] + dst[i - coins[c]] } }`,
    sample: ({ int }) => {
      const [n, coin] = [int(3, 12), int(2, 4)];
      const dst = upTo(n + 1).map((sum) => Math.floor(sum / coin) + 1);
      return { inputs: { coins: [1, coin] }, integers: { n }, dst };
    },
  },
};

/** Each puts out less than it reads, and says how much by `n`. */
const WINDOWS: Record<string, Family> = {
  lagged: {
    body: 'for i in 0..n - lag { dst[i] = src[i + lag] - src[i] }',
    sample: (dice) => {
      const [src, lag] = [numbers(dice, dice.int(4, 9)), dice.int(1, 3)];
      const dst = src.slice(lag).map((each, index) => each - (src[index] ?? 0));
      return { inputs: { src }, integers: { n: src.length, lag }, dst };
    },
  },
  word: {
    body: 'let mut i: i32 = 0 while i < n && src[i] != 0 { dst[i] = src[i] i = i + 1 }',
    sample: (dice) => {
      const src = numbers(dice, dice.int(1, 9));
      const dst = src.slice(0, [...src, 0].indexOf(0));
      return { inputs: { src }, integers: { n: src.length }, dst };
    },
  },
};

export const FAMILIES: Readonly<Record<string, Family>> = {
  ...CODECS,
  ...RESAMPLERS,
  ...GRAPHS,
  ...TABLES,
  ...WINDOWS,
};
