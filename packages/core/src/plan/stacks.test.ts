import { describe, expect, it } from 'vitest';
import { FEATURES, planFor, planWithStacks, wrappersOf } from '.';
import { readMetadata } from '../model/read-metadata';
import { writeMetadata } from '../model/write-metadata';
import { readAndProve } from '../pipeline';
import { follow } from './testing';

const read = (text) => readAndProve({ name: 'k.ea', text }, { architecture: 'x86_64' });
const planOf = (text) => planWithStacks(read(text).module).exports[0];
const wordsOf = (form) =>
  form.steps.flatMap(
    ({ refusal }) => refusal?.message.filter((each) => !each.kind).join('_') ?? [],
  );

function complaintsOf(text) {
  const { module, diagnostics, whyUnproven } = read(text);
  const all = [...diagnostics, ...planFor(module, FEATURES, whyUnproven).findings];
  return all.map(({ severity, message }) => `${severity}: ${message}`);
}

const SCALE = `// @shape x: n
// @shape gain: ()
// @inplace y: x
export func f(x: *f32, n: i32, gain: *f32, table: *f32, out y: *mut f32 [cap: n]) {
  for i in 0..n { y[i] = x[i] * gain[0] * table[3] }
}`;

describe('a stack', () => {
  it('is made of the shaped arrays and the buffers of each form', () => {
    const plan = planOf(SCALE);
    const [x, gain] = [
      { name: 'x', rank: 1, written: false },
      { name: 'gain', rank: 0, written: false },
    ];
    expect(wrappersOf(plan).map(({ stack }) => stack.arrays)).toEqual([
      [x, gain],
      [x, gain, { name: 'y', written: true }],
      [{ ...x, written: true }, gain],
    ]);
    expect(plan.threaded).toMatchObject({ name: 'f_parallel', stack: plan.allocating.stack });
  });

  it('is in no other plan', () => {
    const text = JSON.stringify(planFor(read(SCALE).module, FEATURES), (_, value) =>
      typeof value === 'bigint' ? 0 : value,
    );
    expect(text).not.toMatch(/stack|threaded/);
  });

  it.each([
    ['out y: *mut f32 [cap: n, count: n / 2]', '`y` has a count'],
    ['y: *mut f32', '`y` is written and has no `@shape`'],
  ])('is refused with %s', (param, why) => {
    const plan = planOf(`// @shape x: n\nexport func f(x: *f32, n: i32, ${param}) { y[0] = x[0] }`);
    expect([plan.allocating.stack, plan.threaded]).toEqual([undefined, undefined]);
    expect(wordsOf(plan.allocating)[0]).toBe(
      `f: \`x\` must have shape (n,), but has _; the call takes no stack, as ${why}`,
    );
  });
});

const invert = (directives, cap = 'h * to') => `${directives}
export func f(src: *u8, h: i32, w: i32, pitch: i32, out dst: *mut u8 [cap: ${cap}], to: i32) {
  for y in 0..h { for x in 0..w { dst[y * to + x] = src[y * pitch + x] } }
}`;
const SHAPES = '// @shape src, dst: h, w\n';
const STRIDES = `${SHAPES}// @stride src: pitch\n// @stride dst: to`;

describe('a stride', () => {
  it('leaves the signature only where arrays have strides', () => {
    const { module } = read(invert(STRIDES));
    const names = (plan) => plan.exports[0].allocating.params.map(({ name }) => name).join();
    expect(complaintsOf(invert(STRIDES))).toEqual([]);
    expect(names(planWithStacks(module))).toBe('src');
    expect(names(planFor(module, FEATURES))).toBe('src,pitch,to');
    expect(names(planFor(module, ['guards']))).toBe('src,h,w,pitch,to');
  });

  it.each([
    [{ pitch: 5n }, 13n, undefined],
    [{ pitch: 5n }, 12n, /`src` must have at least 13 elements/],
    [{ pitch: 2n }, 99n, /requires pitch >= w, but pitch = 2, w = 3/],
    [{ to: -3n }, 99n, /requires to >= w/],
    [{ h: 0n }, 0n, undefined],
  ])('is checked where it is passed: %o with %d elements', (given, src, refusal) => {
    const [{ allocating }] = planFor(read(invert(STRIDES)).module, ['guards']).exports;
    const scalars = { h: 3n, w: 3n, pitch: 3n, to: 4n, ...given };
    const { message } = follow(allocating, { scalars, lengths: { src } }).refusal ?? {};
    expect(message).toEqual(refusal && expect.stringMatching(refusal));
  });

  it('is kept in the metadata', () => {
    const { module } = read(invert(STRIDES));
    const text = writeMetadata(module);
    expect(JSON.parse(text).formatVersion).toBe(3);
    expect(writeMetadata(readMetadata({ name: 'k.ea.json', text }).module)).toBe(text);
  });

  it.each([
    ['// @stride src: pitch', 'it has no shape of two axes or more'],
    [`${SHAPES}// @stride src: dst`, 'that is not an integer'],
    [`${SHAPES}// @stride src: w`, 'that is a length of `src`'],
    [`${STRIDES}\n// @size src: h * pitch`, 'its size follows from its shape and its stride'],
    [`${STRIDES}\n// @inplace dst: src`, 'they must have one shape and one stride'],
    [`${STRIDES}\n// @stride src: to`, 'the stride of `src` is given twice'],
    [`${STRIDES}\n// @stride src: along the rows`, 'this `@stride` is ignored'],
  ])('is reviewed in %j', (directives, complaint) => {
    expect(complaintsOf(invert(directives))[0]).toContain(complaint);
  });

  it.each([
    ['for x in 0..w { src[y * pitch + x] = 0 }', true],
    ['src[y * pitch + w / 2 * 2] = 0', undefined],
    ['for x in 0..w { src[y * pitch + x + 1] = 0 }', undefined],
    ['for x in 1..w { src[y * pitch + x - 1] = src[y * pitch + x] }', true],
    ['for x in 0..pitch { src[y * pitch + x] = 0 }', undefined],
    ['for x in 0..w { src[y * w + x] = 0 }', undefined],
    ['if y > 0 { src[y * pitch - 1] = 0 }', undefined],
    ['src[y * pitch + src[0]] = 0', undefined],
  ])('knows whether %j keeps within the lines', (body, within) => {
    const { module } = read(`// @shape src: h, w\n// @stride src: pitch
export func f(src: *mut i32, h: i32, w: i32, pitch: i32) { for y in 0..h { ${body} } }`);
    expect(module.exports[0].params[0].size.withinLines).toBe(within);
  });

  it.each([
    ['dst[y * pitch + x] = src[y * pitch + x]', 0],
    ['dst[y * pitch + x] = src[y * pitch + w - 1 - x]', 1],
    ['dst[y * pitch + x] = src[(h - 1 - y) * pitch + x]', 1],
    ['if x > 0 { dst[y * pitch + x] = src[y * pitch + x] }', 1],
  ])('judges `@inplace` for %j', (body, errors) => {
    const text = `${SHAPES}// @stride src, dst: pitch\n// @inplace dst: src
export func f(src: *u8, h: i32, w: i32, pitch: i32, out dst: *mut u8 [cap: h * pitch]) {
  for y in 0..h { for x in 0..w { ${body} } }
}`;
    expect(complaintsOf(text)).toEqual(Array(errors).fill(expect.stringContaining('cannot write')));
  });

  it('needs a cap that reaches the last line', () => {
    expect(complaintsOf(invert(STRIDES, 'h * w'))[0]).toMatch(/^error: .* disagrees with its cap/);
  });
});
