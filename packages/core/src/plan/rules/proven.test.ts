import { describe, expect, it } from 'vitest';
import { planModule } from '..';
import { prove } from '../../pipeline/testing/judge';
import { localsOf } from '../steps';
import { follow } from '../testing';

function planned(source: string) {
  const reading = prove(source);
  const { exports, findings } = planModule(reading.module, reading.whyUnproven);
  const form = exports[0].allocating;
  const refusal = (lengths, scalars = {}) => follow(form, { lengths, scalars }).refusal?.message;
  return { form, refusal, warnings: findings.map(({ message, hint }) => `${message}; ${hint}`) };
}

const ROUNDED_UP = 'for i in 0..n step 8 { let v: f32x8 = load(a, i) store(b, i, v) }';

describe('a proven size', () => {
  it('must be matched where it is a length rounded to a step', () => {
    const { refusal, warnings } = planned(
      `export func f(a: *f32, b: *mut f32, n: i32) { ${ROUNDED_UP} }`,
    );
    expect(refusal({ a: 16n, b: 16n })).toBeUndefined();
    expect(refusal({ a: 24n, b: 16n })).toBe(
      'f: `a` must have 16 elements, as `b` does, but has 24',
    );
    expect(refusal({ a: 13n, b: 13n })).toContain('at least 16 elements');
    expect(warnings).toEqual([]);
  });

  it('is only a minimum for an array that has a length of its own', () => {
    const copy = (guard) =>
      planned(`export func f(src: *f32, n: i32, dst: *mut f32, size: i32) {
        ${guard} for i in 0..n { dst[i] = src[i] } }`).refusal;
    const [bare, guarded] = [copy(''), copy('if size < n { return }')];
    expect(bare({ src: 3n, dst: 10n })).toBeUndefined();
    expect(bare({ src: 3n, dst: 2n })).toContain('`dst` must have at least 3 elements');
    expect(guarded({ src: 3n, dst: 10n })).toBeUndefined();
    expect(guarded({ src: 3n, dst: 2n })).toBeUndefined();
  });

  it.each([
    ['for i in 0..n { dst[n + i] = src[i] }', 3n, 6n],
    ['if n == 0 { return } dst[n - 1] = src[n - 1]', 3n, 3n],
  ])('takes a length to be no less than zero in `%s`', (body, src, dst) => {
    const { refusal, warnings } = planned(
      `export func f(src: *f32, n: i32, dst: *mut f32) { ${body} }`,
    );
    expect(warnings).toEqual([]);
    expect(refusal({ src: 0n, dst: 0n })).toBeUndefined();
    expect(refusal({ src, dst })).toBeUndefined();
    expect(refusal({ src, dst: dst - 1n })).toContain(`${dst} elements`);
  });

  it.each([
    ['x[n - 1]', 1n],
    ['x[n - 2]', 2n],
    ['x[n - 1] - x[n - 2] + x[n - 3]', 3n],
    ['reduce_add(load_f32x8(x, n - 8))', 8n],
  ])('refuses an array too short for `%s`', (value, least) => {
    const { refusal, warnings } = planned(
      `export func f(x: *f32, n: i32) -> f32 { return ${value} }`,
    );
    expect(warnings).toEqual([]);
    expect(refusal({ x: least })).toBeUndefined();
    expect(refusal({ x: least - 1n })).toContain(`\`x\` must have at least ${least} element`);
  });

  it('lowers the longest length to where the counter cannot wrap, in one check', () => {
    const { form, refusal } = planned(
      `export func f(a: *f32, b: *mut f32, n: i32) { ${ROUNDED_UP} }`,
    );
    expect(refusal({ a: 2n ** 31n - 1n, b: 2n ** 31n - 1n })).toContain('at most 2147483640');
    expect(form.steps.filter((step) => step.refusal?.kind === 'range')).toHaveLength(1);
  });

  it("moves a kernel's bound to the array that follows it, and keeps the signature", () => {
    const { form, refusal } = planned(
      'export kernel f(x: *mut f32, w: *f32) over i in n step 1 { x[i] = w[1] }',
    );
    expect(form.params.map(({ name, origin }) => `${name} ${origin}`)).toEqual([
      'x proven',
      'w proven',
    ]);
    expect(refusal({ x: 9n, w: 2n })).toBeUndefined();
    expect(refusal({ x: 9n, w: 1n })).toContain('`w` must have at least 2');
  });

  it('lets a greatest value start from the first element of each chunk', () => {
    const greatest = (directive, seed) =>
      planned(`// ${directive}\nexport func f(x: *f32, n: i32) -> f32 { let mut m: f32 = x[${seed}]
        for i in 0..n { if x[i] > m { m = x[i] } } return m }`).warnings;
    expect(greatest('@parallel max', 0)).toEqual([]);
    expect(greatest('@parallel max', 40000)).toEqual([expect.stringContaining('cannot be')]);
    expect(greatest('@parallel sum', 0)).toEqual([expect.stringContaining('cannot be')]);
  });

  it('costs no check where the declared size plainly covers it', () => {
    const body = '{ for r in 0..h { for c in 0..w { a[r * w + c] = 1.0 } } }';
    const { form } = planned(
      `// @size a: h * w\nexport func f(a: *mut f32, w: i32, h: i32) ${body}`,
    );
    expect(localsOf(form.steps)).toEqual(['a_size']);
  });

  it('spares only a filled out its zeros', () => {
    const { form } =
      planned(`export func f(n: i32, out a: *mut i32 [cap: n], out b: *mut i32 [cap: n]) {
      for i in 0..n { a[i] = 1 b[i / 2] = 1 } }`);
    expect(
      form.steps.filter(({ kind }) => kind === 'allocate').map(({ zeroed }) => zeroed),
    ).toEqual([false, true]);
  });
});

describe('a warning gives the line to write', () => {
  it('for a cap that is too small, unless a requirement rules the calls out', () => {
    const source = `export func f(a: *f32, n: i32, out b: *mut f32 [cap: n]) { ${ROUNDED_UP} }`;
    expect(planned(source).warnings).toEqual([
      'the cap of `b` in `f` is smaller than the body needs: 13 for 16 when n = 13; ' +
        'write `cap: (n + 7) / 8 * 8`, or rule such calls out with `// @require`',
    ]);
    expect(planned(`// @require n % 8 == 0\n${source}`).warnings).toEqual([]);
  });

  it('for a declared size that is too small', () => {
    expect(
      planned('// @size t: 2\nexport func f(t: *f32) -> f32 { return t[2] }').warnings,
    ).toEqual([
      'the declared size of `t` in `f` is smaller than the body needs: 2 for 3; write `// @size t: 3`',
    ]);
  });

  it('for a collapse that is wrong', () => {
    const source = `export func f(a: *f32, c: *mut f32, n: i32) { for i in 0..n * n { c[i] = a[i] } }`;
    expect(planned(source).warnings).toEqual([
      '`n` in `f` is taken for the length of `c`, which needs `n * n` elements, so calls will be refused; ' +
        'keep `n` as a parameter: `// @size a, c: n * n`',
    ]);
    expect(planned(`// @size a, c: n * n\n${source}`).warnings).toEqual([]);
  });

  it('for a size with no proof, with the reason', () => {
    const { warnings } = planned(`export func f(bins: *mut i32, keys: *i32, n: i32, k: i32) {
      bins[keys[-k]] = 1 }`);
    expect(warnings).toEqual([
      'the size of `bins` in `f` is unknown, so a short array would be overrun: on line 2, the index ' +
        'depends on what an array holds; declare it above the export: `// @size bins: <elements>`',
      'the size of `keys` in `f` is assumed, not proven: on line 2, the index may be negative; ' +
        'declare it above the export: `// @size keys: <elements>`',
    ]);
  });
});
