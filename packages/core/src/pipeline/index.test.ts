import { describe, expect, it } from 'vitest';
import { readAndProve } from '.';
import { readMetadata } from '../model/read-metadata';
import { writeMetadata } from '../model/write-metadata';
import { planFor } from '../plan';
import { follow } from '../plan/testing';
import { compileLibrary } from '../toolchain/compiler/compile';
import { prove } from './testing/judge';

const formOf = (module) => planFor(module, ['guards']).exports[0].allocating;

describe('a length', () => {
  const RECORDS = `let mut i: i32 = 0 let mut k: i32 = 0
    while i < n { dst[k] = src[i] k = k + 1 i = i + 1 + src[i] }`;
  const giverIn = (text) => {
    const { module } = readMetadata({ name: 'k.ea.json', text });
    return formOf(module).steps.find(({ local }) => local === 'n').value.leaf.array;
  };

  it('is counted in the metadata only where the signature would mislead', () => {
    const [plain, counted] = [
      'src: *i32, dst: *mut i32, n: i32',
      'dst: *mut i32, n: i32, src: *i32',
    ].map((params, index) => {
      const body = index === 0 ? 'for i in 0..n { if src[i] > 0 { dst[i] = 1 } }' : RECORDS;
      return writeMetadata(prove(`export func f(${params}) { ${body} }`).module);
    });
    expect([plain, counted].map((text) => JSON.parse(text).formatVersion)).toEqual([2, 3]);
    expect([plain, counted].map(giverIn)).toEqual(['src', 'src']);
    expect(giverIn(counted.replace(/"counted_by": \[[^\]]*\]/g, '"filled": false'))).toBe('dst');
  });

  it('does not cut an input short for an output that is written to its end', () => {
    const body = `${RECORDS.replace('1 + src[i]', '1 + to_i32(skips[0])')} for j in 0..n { dst[j] = dst[j] + 1 }`;
    const { module } = prove(
      `export func f(skips: *u8, src: *i32, n: i32, dst: *mut i32) { ${body} }`,
    );
    const { refusal } = follow(formOf(module), { lengths: { skips: 1n, src: 4n, dst: 3n } });
    expect(refusal.message).toContain('`src` must have 3 elements');
  });
});

it('gives a formula in a refusal only if it is short', () => {
  const taps = [1, 2, 3, 4].map((at) => `s = s + x[${at} * n + ${5 - at} * m + k * k * ${at}]`);
  const text = `// @require min(n, min(m, k)) >= 0
    export func f(n: i32, m: i32, k: i32, x: *i32) -> i32 { let mut s: i32 = 0 ${taps.join(' ')} return s }`;
  const { refusal } = follow(formOf(prove(text).module), {
    scalars: { n: 1n, m: 1n, k: 1n },
    lengths: { x: 2n },
  });
  expect(refusal.message).toBe('f: `x` must have at least 10 elements, but has 2');
});

describe('notes', () => {
  const notesOf = (text) =>
    prove(text).notes.map(({ message, hint, excerpt }) => ({
      message,
      hint,
      at: excerpt.text.slice(excerpt.column - 1, excerpt.column - 1 + excerpt.length),
    }));

  it('name the access that keeps an export guarded', () => {
    expect(notesOf('export func f(keys: *i32, bins: *mut i32) { bins[keys[0]] = 1 }')).toEqual([
      {
        message: expect.stringContaining('`f` always runs with guards: `bins` has no proven size'),
        hint: expect.stringContaining('test the index first'),
        at: 'bins[keys[0]]',
      },
    ]);
  });

  it.each([
    ['export func f(a: i32, b: i32) -> i32 { return a % b }', '// @require b > 0'],
    [
      'export func f(x: *mut u32, n: i32, d: u32) { for i in 0..n { x[i] = x[i] / d } }',
      '// @require d > 0',
    ],
  ])('give %s a line that proves it', (text, line) => {
    expect(notesOf(text)).toEqual([
      expect.objectContaining({ hint: `to prove it, add \`${line}\`` }),
    ]);
    expect(notesOf(`${line}\n${text}`)).toEqual([]);
  });

  it('offer no line that rules out the calls that the kernel is for', () => {
    const [{ hint }] = notesOf(
      'export func f(x: *mut i32, n: i32, k: i32) { for i in 0..n { x[i - k] = 1 } }',
    );
    expect(hint).toBeUndefined();
  });

  it('are not needed where a sign can be a precondition', () => {
    const text = `export func f(t: *mut f32, rows: i32, d: i32) { for r in 0..rows {
      let mut j: i32 = 0
      while j < d - d % 4 { t[r * d + j + 3] = 1.0 j = j + 4 }
      while j < d { t[r * d + j] = 1.0 j = j + 1 } } }`;
    expect(notesOf(text)).toEqual([]);
    expect(prove(text).module.exports[0].params[0].size.proven).toBeDefined();
  });
});

describe('with all guards', () => {
  const text = `// @unchecked
    export func f(x: *i32, n: i32, out y: *mut i32 [cap: n]) { for i in 0..n { y[i] = x[i] } }
    export func g(a: i32) -> i32 { return a + 1 }`;
  const all = readAndProve({ name: 'k.ea', text }, { architecture: 'x86_64', guards: 'all' });

  it('no access is trusted and no out is left unzeroed, under the same signature', () => {
    expect(all.module.exports.map(({ guard }) => guard)).toEqual([{ calls: 'all' }, undefined]);
    expect([...all.trusted.get('f'), ...all.notes]).toEqual([]);
    const { params, steps } = formOf(all.module);
    expect(params.map(({ name }) => name)).toEqual(['x']);
    expect(steps.find(({ kind }) => kind === 'allocate').zeroed).toBe(true);
  });

  it('a reading that has proofs is not compiled', async () => {
    await expect(compileLibrary(prove(text), { guards: 'all' })).rejects.toThrow('trust none');
  });
});
