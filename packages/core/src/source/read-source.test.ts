import { describe, expect, it } from 'vitest';
import { writeMetadata } from '../model/write-metadata';
import { readSource } from './read-source';
import { complaints, moduleOf, read } from './testing';

const metadataOf = (text: string) => JSON.parse(writeMetadata(moduleOf(text)));
const headlines = (text: string) => complaints(text).map((each) => each.split('\n')[0]);

const FILTER = `export func filter(
    input: *f32,
    n: i32,
    out result: *mut f32 [cap: n, count: out_count],
    out out_count: *mut i32 [cap: 1],
) { ... }`;

describe('declarations', () => {
  it('reads the specification’s filter as printed', () => {
    expect(metadataOf(FILTER)).toEqual({
      formatVersion: 1,
      library: 'libk.so',
      fingerprint: expect.stringMatching(/^[0-9a-f]{64}$/),
      exports: [
        {
          name: 'filter',
          args: [
            { name: 'input', type: '*f32' },
            { name: 'n', type: 'i32' },
            { name: 'result', type: '*mut f32', output: true, cap: 'n', count: 'out_count' },
            { name: 'out_count', type: '*mut i32', output: true, cap: '1' },
          ],
          return_type: null,
        },
      ],
      structs: [],
    });
  });

  it('blanks only the trailing comma for the compiler', () => {
    expect(read(FILTER).normalised).toBe(FILTER.replace('1],\n', '1] \n'));
  });

  it('appends a kernel’s bound', () => {
    const source = 'export kernel k(a: *f32) over i in m step 8 tail mask { } { }';
    expect(metadataOf(source).exports[0]).toMatchObject({
      args: [{ name: 'a' }, { name: 'm', type: 'i32' }],
      kernel: { step: 8, tail: 'mask' },
    });
  });

  it('tells the keyword `out` from the name', () => {
    const { args } = metadataOf('export func f(out: *mut u8, out o: *mut u8 [cap: 1]) {}')
      .exports[0];
    expect(args).toEqual([
      { name: 'out', type: '*mut u8' },
      { name: 'o', type: '*mut u8', output: true, cap: '1' },
    ]);
  });

  it('folds constants, wherever they are declared', () => {
    const source =
      'export func f(n: i32, out o: *mut u8 [cap: n * (W + 0x2)]) {}\nconst W: i32 = 6';
    expect(metadataOf(source).exports[0].args[1].cap).toBe('n * 8');
  });

  it('skips bodies, private functions and assertions', () => {
    const source = `static_assert(1 < 2, "} export")
      func helper() { if true { println("}") } } // }
      export func f() { @ ? $ }`;
    expect(moduleOf(source).exports.map(({ name }) => name)).toEqual(['f']);
  });

  it.each([
    ['x86_64', 'i32'],
    ['aarch64', 'i64'],
  ] as const)('takes the %s branch', (architecture, type) => {
    const text =
      '#[cfg(x86_64)] export func f(a: i32) {}\n#[cfg(aarch64)] export func f(a: i64) {}';
    const { module, diagnostics } = readSource({ name: 'k.ea', text }, { architecture });
    expect(diagnostics).toEqual([]);
    expect(module.exports).toMatchObject([{ params: [{ type: { name: type } }] }]);
  });
});

describe('comments', () => {
  const source = `// The module.

// A point.
struct P { x: f32 }

// Not about f.

// First line.
// @size a, b: rows * 2  // a remark
// @require rows % 8 == 0
//
//   Indented.
// @default alpha = 1
// @backward g
// @parallel sum
export func f(a: *f32, b: *f32, rows: i32, alpha: f32) -> f32 {} // trailing
export func g() {}`;

  it('become documentation and directives', () => {
    expect(metadataOf(source)).toMatchObject({
      doc: 'The module.',
      structs: [{ doc: 'A point.' }],
      exports: [
        {
          doc: 'First line.\n\n  Indented.',
          args: [
            { size: { declared: 'rows * 2' } },
            { size: { declared: 'rows * 2' } },
            {},
            { default: '1.0' },
          ],
          requires: ['rows % 8 == 0'],
          backward: 'g',
          parallel: { reduction: 'sum' },
        },
        { name: 'g' },
      ],
    });
    expect(moduleOf(source).exports[1]?.doc).toBeUndefined();
  });

  it.each([
    ['in a body', 'func g() {\n// Inside.\n} export func f() {}'],
    ['in a string', 'func g() { println("\n// Text.") }\nexport func f() {}'],
    ['after code', 'const A: i32 = 1 // About A.\nexport func f() {}'],
  ])('are no documentation %s', (_, text) => {
    expect(moduleOf(text)).toMatchObject({ doc: undefined, exports: [{ doc: undefined }] });
  });

  it('may stand on either side of an attribute', () => {
    const text = '// One.\n#[cfg(x86_64)]\n  // Two.\n  export func f() {}';
    expect(moduleOf(text)).toMatchObject({ doc: undefined, exports: [{ doc: 'One.\nTwo.' }] });
  });

  it('change the fingerprint only through directives', () => {
    const { fingerprint } = moduleOf(source);
    expect(moduleOf(`\n${source.replace('First', 'Other')}`).fingerprint).toBe(fingerprint);
    expect(moduleOf(source.replace('% 8', '% 4')).fingerprint).not.toBe(fingerprint);
  });
});

describe('diagnostics', () => {
  it('give the place, an excerpt and a hint', () => {
    expect(complaints('export func f(width: i32,\n\tout o: *mut u8 [cap: 2 * widht]) {}')).toEqual([
      [
        'k.ea:2:27: error: in the cap of `o`: `widht` is neither a parameter nor a constant',
        '  2 | \tout o: *mut u8 [cap: 2 * widht]) {}',
        '    | \t                         ^^^^^',
        '  hint: did you mean `width`?',
      ].join('\n'),
    ]);
  });

  it('say how to mend an out with no cap', () => {
    expect(complaints('export func f(out o: *mut u8) {}')[0]).toContain(
      'hint: say how many elements to allocate: `out o: *mut u8 [cap: <elements>]`',
    );
  });

  it('are all reported at once', () => {
    expect(
      headlines('export func a(x i32) {}\nexport func b(x: Pont) {}\nexport func c() {'),
    ).toEqual([
      'k.ea:1:17: error: expected `:`, found `i32`',
      'k.ea:3:17: error: this `{` is never closed',
      'k.ea:2:18: error: unknown type `Pont`',
    ]);
  });

  it.each([
    ['export func f(a: i32, a: i32) {}', 'error: parameter `a` is declared twice'],
    ['export func f() {} export func f() {}', 'error: function `f` is declared twice'],
    [
      'struct A { b: B } struct B { a: A } export func f() {}',
      'error: struct `A` contains itself (A -> B -> A)',
    ],
    ['export func f(out o: *u8 [cap: 1]) {}', 'error: the out `o` is `*u8`, not `*mut`'],
    ['export func f(out o: *mut u8 [cap: o]) {}', '`o` has no value until the kernel has run'],
    ['export func f(x: f32, out o: *mut u8 [cap: x]) {}', '`x` is `f32`, not an integer'],
    ['export func f(out o: *mut u8 [cap: 1 - 2]) {}', 'the cap of `o` is negative: `1 - 2`'],
    ['export func f(out o: *mut u8 [cap: 1, count: return]) {}', 'the export returns nothing'],
    ['export func f(c: *i32, out o: *mut u8 [cap: 1, count: c]) {}', 'cannot write a count to `c`'],
    ['export func __ea_f() {}', 'error: names that start with `__ea_` are reserved'],
    ['// @size b: 1\nexport func f(a: *u8) {}', 'error: `f` has no parameter `b`'],
    ['// @size a: 1\nexport func f(a: u8) {}', 'error: `a` is not a pointer'],
    ['// @size a 1\nexport func f(a: *u8) {}', 'error: cannot read this `@size`'],
    ['// @require a\nexport func f(a: u8) {}', 'expected a comparison, found the end'],
    ['// @default a = 256\nexport func f(a: u8) {}', '`256` is not a value of type `u8`'],
    ['// @backward g\nexport func f() {}', 'error: the backward `g` is not an export'],
    ['// @sise a: 1\nexport func f(a: *u8) {}', 'warning: unknown directive `@sise`'],
    ['// @size a: 1\n\nexport func f(a: *u8) {}', 'warning: this directive applies to nothing'],
    ['export func f(a: u8) { // @require a > 2\n}', 'warning: this directive applies to nothing'],
    ['#[cfg(x86)] func f() {} export func g() {}', 'warning: unknown architecture `x86`'],
    [' \n', 'k.ea: warning: the file is empty'],
    ['func f() {}', 'k.ea: warning: the file has no export'],
  ])('%s', (source, message) => {
    expect(headlines(source)).toEqual([expect.stringContaining(message)]);
  });

  it('offer the nearest directive', () => {
    expect(complaints('// @requires a > 0\nexport func f(a: u8) {}')[0]).toContain(
      'did you mean `@require`?',
    );
  });
});
