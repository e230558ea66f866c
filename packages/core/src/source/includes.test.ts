import { posix } from 'node:path';
import { describe, expect, it } from 'vitest';
import { formatDiagnostic } from '../model/diagnostic';
import { LIMITS } from '../model/limits';
import { readMetadata } from '../model/read-metadata';
import { writeMetadata } from '../model/write-metadata';
import { readAndProve } from '../pipeline';
import { isHelperText } from './helper-file';
import { joinIncludes } from './includes';
import { complaints } from './testing';

const including = (...paths) => paths.map((path) => `// @include "${path}"\n`).join('');
const ONE = 'export func one() -> i32 { return 1 }\n';

/** Reads `k.ea`, among these files. */
function read(files, compilerVersion?) {
  const at = (name) =>
    name in files ? { name, id: name, text: files[name] } : { message: 'there is none' };
  const open = (path, from) => at(posix.join(posix.dirname(from.name), path));
  return readAndProve(joinIncludes(at('k.ea'), open), { architecture: 'x86_64', compilerVersion });
}

function said(files) {
  try {
    return read(files).diagnostics.map(formatDiagnostic).join('\n');
  } catch (error) {
    if (error.name !== 'EaError') throw error;
    return error.message;
  }
}

describe('a joined source', () => {
  const AT = 'func at(a: *f32, i: i32) -> f32 {\n  return a[i + AHEAD]\n}\n';
  const AHEAD = 'const AHEAD: i32 = 2\n';
  const LAST = 'export func last(a: *f32, n: i32) -> f32 { return at(a, n) }\n';
  const CHASE = 'export func chase(a: *f32, to: *i32) -> f32 { return at(a, to[0]) }\n';
  const shared = { 'lib/at.ea': including('ahead.ea') + AT, 'lib/ahead.ea': AHEAD };

  it('has the proofs that it would have with the helpers pasted in', () => {
    const sum = `export func sum(a: *f32, n: i32) -> f32 {
      let mut s: f32 = 0.0
      for i in 0..n { s = s + at(a, i) }
      return s
    }`;
    const { module, diagnostics } = read({ ...shared, 'k.ea': including('lib/at.ea') + sum });
    const pasted = read({ 'k.ea': AHEAD + AT + sum });
    expect(module.exports[0].params[0].size.proven).toBeDefined();
    expect(module.exports).toEqual(pasted.module.exports);
    expect(diagnostics.length).toBe(pasted.diagnostics.length);
  });

  it('lists in its metadata only the files that a guard may name', () => {
    const { module, whyUnproven } = read({ ...shared, 'k.ea': including('lib/at.ea') + CHASE });
    const text = writeMetadata(module);
    expect(JSON.parse(text)).toMatchObject({ formatVersion: 3, includes: ['lib/at.ea'] });
    expect(readMetadata({ name: 'k.ea.json', text }).module.includes).toEqual(['lib/at.ea']);
    expect(whyUnproven('chase', 'a').reason).toMatch(/^on line 3 of lib\/at.ea, /);
    expect(() => readMetadata({ name: 'k.json', text: text.replace('lib/at', 'a\\n') })).toThrow(
      'expected a relative path',
    );

    const unguarded = read({ ...shared, 'k.ea': including('lib/at.ea') + ONE });
    expect(unguarded.module.fingerprint).toBe(read({ 'k.ea': ONE }).module.fingerprint);
  });

  it('takes a file once, by however many ways it is reached', () => {
    const text = including('lib/at.ea', 'lib/ahead.ea', './lib/../lib/at.ea') + LAST;
    expect(said({ ...shared, 'k.ea': text })).not.toContain('error');
  });

  it("has its own exports and opening comment, and no other file's", () => {
    const other = `// Theirs.\n\n// @require x > 0\n#[cfg(x86_64)]\nexport func two(x: i32) {}\n// Last.`;
    const { module, diagnostics, normalised } = read({
      'other.ea': other,
      'bare.ea': 'struct P { x: i32 }',
      'k.ea': `// Ours.\n${including('other.ea', 'bare.ea')}\n${ONE}`,
    });
    expect(module).toMatchObject({ doc: 'Ours.', exports: [{ name: 'one' }] });
    expect([module.structs[0].doc, diagnostics]).toEqual([undefined, []]);
    expect(normalised.match(/export/g)).toHaveLength(1);
  });

  it('reads an `@include` after a licence, with a remark, or straight above an export', () => {
    const text = `// MIT\n\n/// @include "a.ea" // for A\n// Gives one.\n${ONE}`;
    const { file, module, diagnostics } = read({ 'a.ea': '', 'k.ea': text });
    expect([file.parts.length, module.exports[0].doc, diagnostics]).toEqual([2, 'Gives one.', []]);
  });
});

describe('a fault', () => {
  const K = including('a.ea') + ONE;
  const chain = (length) =>
    Object.fromEntries(
      Array.from({ length }, (_, at) => [
        `${at}.ea`,
        at + 1 < length ? including(`${at + 1}.ea`) : '',
      ]),
    );
  const many = Array.from({ length: LIMITS.includes + 1 }, (_, at) => `${at}.ea`);

  it.each([
    [/^k.ea:1:14: error: there is none/, {}],
    [/^a.ea:2:14: error: there is none/, { 'a.ea': `\n${including('b.ea')}` }],
    [
      /^a.ea:1:14: error: this makes a cycle: `k.ea` -> `a.ea` -> `k.ea`/,
      { 'a.ea': including('k.ea') },
    ],
    [/^a.ea:1:14: error: this makes a cycle: `a.ea` -> `a.ea`/, { 'a.ea': including('a.ea') }],
    [
      /^k.ea:2:13: error: function `one` is declared twice, first on line 2 of a.ea/,
      { 'a.ea': `\n${ONE}` },
    ],
    [/^a.ea:1:10: error: this `{` is never closed/, { 'a.ea': 'func f() {' }],
    [/^a.ea:1:13: error: expected a type, found the end of the file/, { 'a.ea': 'const WIDTH:' }],
    [/^a.ea:1:20: error: this string is never closed/, { 'a.ea': 'func f() { println(") }' }],
    [/^a.ea:1:15: error: unknown type `Q`/, { 'a.ea': 'struct P { x: Q }' }],
    [/^k.ea:1:14: error: this path would not lead/, { 'k.ea': including('/etc/a.ea') }],
    [/^k.ea:1:14: error: this path would not lead/, { 'k.ea': including('..\\a.ea') }],
    [
      /^31.ea:1:14: error: includes are nested more than 32/,
      { ...chain(33), 'k.ea': including('0.ea') },
    ],
    [
      /^k.ea:256:14: error: the source includes more than 255/,
      { ...Object.fromEntries(many.map((each) => [each, ''])), 'k.ea': including(...many) },
    ],
    [
      /^k.ea:1:14: error: with this, the source has more than 8 MiB/,
      { 'a.ea': ' '.repeat(LIMITS.sourceBytes) },
    ],
    [
      /^k.ea: error: the file, with all that it includes, has more than 500000/,
      { 'a.ea': '\n'.repeat(LIMITS.sourceLines) },
    ],
    [
      /^k.ea:256:14: error: the source includes more/,
      { 'a.ea': '', 'k.ea': including('a.ea').repeat(300) },
    ],
    [/^k.ea:2:1: warning: .* not in the opening comment/, { 'k.ea': ONE + including('a.ea') }],
    [/^k.ea:1:1: warning: .* cannot be read/, { 'k.ea': `// @include <a.ea>\n${ONE}` }],
    [/^k.ea:1:1: warning: .* cannot be read/, { 'k.ea': including('../a') + ONE }],
  ])('is placed: %s', (expected, files) => {
    expect(said({ 'k.ea': K, ...files })).toMatch(expected);
  });

  it.each([
    ['func f(W: i32) -> i32 { return W }', '1:8'],
    ['kernel f() over i in W step 1 {}', '1:22'],
    ['func f() { for W in 0..2 {} }', '1:16'],
    ['func f() { foreach (W in 0..2) {} }', '1:21'],
    ['func f() { let mut W: i32 = 0 }', '1:20'],
  ])("is a variable that another file's constant would hide: %s", (text, place) => {
    const constant = 'const W: i32 = 8';
    expect(said({ 'a.ea': text, 'k.ea': K + constant })).toContain(
      `a.ea:${place}: error: the constant \`W\`, on line 3 of k.ea, would take the place of`,
    );
    expect(said({ 'a.ea': constant, 'k.ea': K + text })).toMatch(/^k.ea:3:.*on line 1 of a.ea/);
  });

  it('is an intrinsic that a function would replace, unless its file includes that', () => {
    const own = 'func sqrt(x: f32) -> f32 { return x }';
    const call = 'func root(x: f32) -> f32 { return sqrt(x) }';
    const errors = (files) => read(files, '1.15.0').diagnostics.map(formatDiagnostic).join();
    expect(errors({ 'a.ea': call, 'k.ea': K + own })).toMatch(/^a.ea:1:35: .* this intrinsic/);
    expect(errors({ 'a.ea': including('b.ea'), 'b.ea': own, 'k.ea': K + call })).toBe('');
  });

  it('is not found in the deepest nesting that is allowed, nor in prose', () => {
    expect(said({ ...chain(32), 'k.ea': including('0.ea') + ONE })).toBe('');
    expect(said({ 'k.ea': `// @include the tail\n${including('k.h')}\n${ONE}` })).toBe('');
  });

  it('is found in a text that has no folder', () => {
    expect(complaints(K).join()).toMatch(/^k.ea:1:14: error: .* cannot include a file/);
  });
});

it.each([
  ['', true],
  ['// Nothing to export.\nfunc exported() { println("export") }', true],
  [ONE, false],
  [`#[cfg(aarch64)]\n${ONE}`, false],
  [ONE.replace('export', 'exprot'), false],
])('takes %j for a helper: %s', (text, expected) => {
  expect(isHelperText(text)).toBe(expected);
});
