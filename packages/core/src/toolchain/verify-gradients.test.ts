import { beforeAll, expect, it } from 'vitest';
import { main } from '../cli/main';
import { prove } from '../pipeline/testing/judge';
import { compileLibrary } from './compiler/compile';
import { inScratch, writeFiles } from './system/files';
import { captureConsole, refusal, workIn } from './testing';
import { verifyLibrary } from './verify';

/** An element-wise pair: statements that set `r` from `v`, and `d` from `v`. */
const each = (name, value, slope, type = 'f32') => `
// @backward ${name}_back
export func ${name}(x: *${type}, n: i32, a: ${type}, out y: *mut ${type} [cap: n]) {
    for i in 0..n {
        let v: ${type} = x[i]
        let mut r: ${type} = 0.0
        ${value}
        y[i] = r
    }
}
export func ${name}_back(x: *${type}, grad_y: *${type}, n: i32, a: ${type}, out grad_x: *mut ${type} [cap: n]) {
    for i in 0..n {
        let v: ${type} = x[i]
        let mut d: ${type} = 0.0
        ${slope}
        grad_x[i] = d * grad_y[i]
    }
}`;

const norm = (name, correction, weight = 'x[i] * r') => `
// @shape x, w, y: n
// @backward ${name}_back
export func ${name}(x: *f32, w: *f32, n: i32, out y: *mut f32 [cap: n]) {
    let mut s: f32 = 0.0
    for i in 0..n { s = s + x[i] * x[i] }
    let r: f32 = 1.0 / sqrt(s / to_f32(n) + 0.00001)
    for i in 0..n { y[i] = x[i] * r * w[i] }
}
export func ${name}_back(x: *f32, w: *f32, grad_y: *f32, n: i32, out grad_x: *mut f32 [cap: n], out grad_w: *mut f32 [cap: n]) {
    let mut s: f32 = 0.0
    let mut d: f32 = 0.0
    for i in 0..n {
        s = s + x[i] * x[i]
        d = d + x[i] * w[i] * grad_y[i]
    }
    let r: f32 = 1.0 / sqrt(s / to_f32(n) + 0.00001)
    for i in 0..n {
        grad_x[i] = r * (grad_y[i] * w[i] - x[i] * d * r * r / ${correction})
        grad_w[i] = grad_y[i] * ${weight}
    }
}`;

const largest = (name, factor) => `
// @require n > 0
// @backward ${name}_back
export func ${name}(x: *f64, n: i32) -> f64 {
    let mut m: f64 = x[0]
    for i in 0..n { if x[i] > m { m = x[i] } }
    return m
}
// @require n > 0
export func ${name}_back(x: *f64, n: i32, grad_return: f64, out grad_x: *mut f64 [cap: n]) {
    let mut at: i32 = 0
    for i in 0..n { if x[i] > x[at] { at = i } }
    grad_x[at] = ${factor}
}`;

const positives = (name, taken) => `
// @backward ${name}_back
export func ${name}(x: *f32, n: i32, out kept: *mut f32 [cap: n, count: return]) -> i32 {
    let mut k: i32 = 0
    for i in 0..n {
        if x[i] > 0.0 {
            kept[k] = x[i]
            k = k + 1
        }
    }
    return k
}
// @size grad_kept: count
export func ${name}_back(x: *f32, n: i32, grad_kept: *f32, count: i32, out grad_x: *mut f32 [cap: n]) {
    let mut k: i32 = 0
    for i in 0..n {
        if x[i] > 0.0 && k < count {
            grad_x[i] = grad_kept[${taken}]
            k = k + 1
        }
    }
}`;

const product = (name, index) => `
// @shape a: m, k
// @shape v: k
// @shape y: m
// @backward ${name}_back
export func ${name}(a: *f32, v: *f32, m: i32, k: i32, out y: *mut f32 [cap: m]) {
    for i in 0..m { for j in 0..k { y[i] = y[i] + a[i * k + j] * v[j] } }
}
// @shape grad_y: rows
// @shape v: cols
// @shape grad_a: rows, cols
export func ${name}_back(grad_y: *f32, v: *f32, rows: i32, cols: i32, out grad_a: *mut f32 [cap: rows * cols]) {
    for i in 0..rows { for j in 0..cols { grad_a[${index}] = grad_y[i] * v[j] } }
}`;

const RELU = 'if v > 0.0 { r = v }';
const SIGMOID = 'let s: f32 = 1.0 / (1.0 + exp(-v))';

const RIGHT = {
  relu: each('relu', RELU, 'if v > 0.0 { d = 1.0 }'),
  clipped: each('clipped', 'r = min(max(v, -a), a)', 'if v > -a && v < a { d = 1.0 }'),
  jumps: each('jumps', 'r = v * v + to_f32(to_i32(v * 3.0))', 'd = 2.0 * v'),
  root: each('root', 'r = sqrt(v)', 'd = 0.5 / sqrt(v)'),
  pole: each('pole', 'r = a / v', 'd = -a / (v * v)', 'f64'),
  steep: each('steep', 'r = exp(9.0 * v)', 'd = 9.0 * exp(9.0 * v)'),
  cancels: each('cancels', 'r = (v * v + 3000.0) - 3000.0', 'd = 2.0 * v'),
  silu: each('silu', `${SIGMOID}\nr = v * s`, `${SIGMOID}\nd = s + v * s * (1.0 - s)`),
  norm: norm('norm', 'to_f32(n)'),
  largest: largest('largest', 'grad_return'),
  positives: positives('positives', 'k'),
  product: product('product', 'i * cols + j'),
};

const WRONG = {
  leaky: ['x', each('leaky', RELU, 'd = 1.0')],
  no_factor: ['x', each('no_factor', 'r = a * v', 'd = 1.0')],
  one_per_cent: ['x', each('one_per_cent', 'r = v * v', 'd = 2.02 * v')],
  past_six: ['x', each('past_six', 'r = min(v, 6.0)', 'd = 1.0')],
  no_number: ['x', each('no_number', 'r = v', 'd = sqrt(v) / sqrt(v)')],
  unbiased: ['x', norm('unbiased', 'to_f32(n + 1)')],
  unscaled: ['w', norm('unscaled', 'to_f32(n)', 'x[i]')],
  ignores: ['x', largest('ignores', '1.0')],
  first_only: ['x', positives('first_only', '0')],
  transposed: ['a', product('transposed', 'j * rows + i')],
};

const ROUNDED = each('rounded', 'r = to_f32(to_i32(v * 4.0))', 'd = 4.0');
const UNMATCHED = each('unmatched', 'r = v', 'd = 1.0').replaceAll('grad_y', 'dy');

let [report, errors] = ['', ''];
beforeAll(async () => {
  const wrong = Object.values(WRONG).map(([, source]) => source);
  const reading = prove([...Object.values(RIGHT), ...wrong, ROUNDED, UNMATCHED].join('\n'));
  const library = await compileLibrary(reading, {});
  errors = await inScratch((folder) => {
    writeFiles(folder, [library]);
    return refusal(verifyLibrary(reading, `${folder}/libk.so`, (text) => (report = text)));
  });
});

it.each(Object.keys(RIGHT))('passes the right backward of %s', (name) => {
  expect(report).toContain(`\`${name}_back\` agrees with finite differences of \`${name}\``);
});

it.each(Object.entries(WRONG))('fails the backward of %s', (name, [input]) => {
  expect(errors).toMatch(
    new RegExp(
      `\`${name}_back\` gives \\S+ as the gradient of \`${input}\\[\\d+\\]\`, but finite differences of \`${name}\` give -?\\d\\S* when `,
    ),
  );
  expect(report).toMatch(new RegExp(`^${name}_back .* FAILED$`, 'm'));
});

it('gives both numbers, and counts the failures', () => {
  const [, given, measured] = /one_per_cent_back` gives (\S+) .* give (\S+)/.exec(errors);
  expect(given / measured).toBeCloseTo(1.01, 3);
  expect(report).toContain(`${Object.keys(WRONG).length} failed`);
});

it('says what it could not check', () => {
  expect(report).toContain('gradient of `rounded`: the results do not change smoothly with `x`');
  expect(report).toContain('gradient of `unmatched`: their parameters do not match');
});

it('can be told to leave gradients alone', async () => {
  workIn({ 'k.ea': WRONG.leaky[1] });
  captureConsole();
  expect(await main(['verify', 'k.ea', '--no-gradients'])).toBe(0);
});
