import Ajv from 'ajv';
import { describe, expect, it } from 'vitest';
import { review } from '../plan/review';
import { moduleOf } from '../source/testing';
import { metadataJsonSchema } from './document';
import { readMetadata } from './read-metadata';
import { writeMetadata } from './write-metadata';

function load(document: unknown) {
  const text = typeof document === 'string' ? document : JSON.stringify(document, undefined, 1);
  const reading = readMetadata({ name: 'k.ea.json', text });
  review(reading, []);
  return reading.module;
}

const withArgs = (...args: object[]) => ({ library: 'libk.so', exports: [{ name: 'f', args }] });

const OURS = writeMetadata(
  moduleOf(`// Module.

// Struct.
struct S { kept: i32, next: *S }
// Export.
// @size a: max(k, 1)
// @size b: unknown
// @require k >= -1
// @default x = -0.0
// @backward g
export func f(a: *restrict u8, b: **u8, k: u64, out o: *mut u8 [cap: k - (k - 1), count: s.kept], out s: *mut S [cap: 1], x: f32) -> bool {}
// @parallel
export kernel g(a: *mut f32) over i in n step 4 tail pad {}`),
);

describe('dialects', () => {
  it('writes back what it wrote, whole', () => {
    expect(writeMetadata(load(OURS))).toBe(OURS);
  });

  it('reads the compiler’s as it reads the specification’s', () => {
    const theirs = withArgs(
      { name: 'n', type: 'i32', direction: 'in', cap: null, count: null },
      { name: 'o', type: '*mut u8', direction: 'out', cap: '( n + 1 ) / 2', count: null },
    );
    const specified = withArgs(
      { name: 'n', type: 'i32' },
      { name: 'o', type: '*mut u8', output: true, cap: '(n + 1) / 2' },
    );
    expect(load(theirs)).toEqual(load(specified));
  });

  it('ignores unknown fields, and folders in `library`', () => {
    const document = { ...withArgs({ name: 'n', type: 'i32', later: 1 }), later: {} };
    expect(load({ ...document, library: 'target/kernels/libk.so' })).toEqual(
      load(withArgs({ name: 'n', type: 'i32' })),
    );
  });

  it('merges an export that is listed twice alike', () => {
    const [first] = withArgs({ name: 'n', type: 'i32' }).exports;
    expect(load({ library: 'k.so', exports: [first, first] }).exports).toHaveLength(1);
    expect(() => load({ library: 'k.so', exports: [first, { name: 'f', args: [] }] })).toThrow(
      'exports[1].name: `f` is listed twice, differently',
    );
  });
});

describe('faults', () => {
  it('have a path, a place and the value', () => {
    expect(() =>
      load(withArgs({ name: 'o', type: '*mut u8', output: true, cap: 'a();b' })),
    ).toThrow(
      [
        'k.ea.json:11:14: error: exports[0].args[0].cap: in the cap of `o`: `a` is neither a parameter nor a constant',
        '  11 |      "cap": "a();b"',
        '     |              ^',
      ].join('\n'),
    );
  });

  it.each([
    ['', 'the file is empty'],
    [OURS.slice(0, 200), 'the file seems to be cut off'],
    ['[]', 'expected object, found an array'],
    [{ exports: [] }, 'library: this field is missing'],
    [{ library: 'a/..', exports: [] }, 'library: `a/..` names no file'],
    [{ formatVersion: 4 }, 'formatVersion: version 4 is newer than this @ea/core reads (3)'],
    [withArgs({ name: 'a', type: 3 }), 'exports[0].args[0].type: expected string, found `3`'],
    [withArgs({ name: 'a();b', type: 'u8' }), 'letters, digits and `_`, found `"a();b"`'],
    [withArgs({ name: 'a', type: 'f31' }), 'unknown type `f31`'],
    [withArgs({ name: 'a', type: 'u8;' }), '`u8;` is not a type'],
  ])('%j', (document, message) => {
    expect(() => load(document)).toThrow(message);
  });
});

describe('the JSON Schema', () => {
  it('is shipped as it is generated', async () => {
    const text = `${JSON.stringify(metadataJsonSchema(), undefined, 2)}\n`;
    await expect(text).toMatchFileSnapshot('../../metadata.schema.json');
  });

  it('takes both dialects, and refuses a wrong field', () => {
    const validate = new Ajv({ strict: false }).compile(metadataJsonSchema());
    expect(validate(JSON.parse(OURS))).toBe(true);
    expect(validate(withArgs({ name: 'n', type: 'i32', direction: 'in', cap: null }))).toBe(true);
    expect(validate(withArgs({ name: 'n', type: 'i32', output: 'yes' }))).toBe(false);
  });
});

it('opens a limit that no call meets, which the prover may write, but no such requirement', () => {
  const having = (key) => ({
    library: 'libk.so',
    exports: [{ name: 'f', args: [], [key]: ['0 < 0'] }],
  });
  expect(load(having('limits')).exports[0].limits).toHaveLength(1);
  expect(() => load(having('requires'))).toThrow('is never met');
});
