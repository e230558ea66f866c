import { truncateSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { LIMITS } from '../model/limits';
import { emitMetadata, loadMetadata, loadSource } from './modules';
import { refusal, workIn } from './testing';

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const emit = () => emitMetadata(loadSource('k.ea'));

describe('a source beyond a limit', () => {
  it.each([
    [
      'there are more than 20000 exports',
      times(20_001, (i) => `export func f${i}() {}`).join('\n'),
    ],
    ['the file has more than 500000 lines', '\n'.repeat(500_001)],
    ['the declarations have more than 1000000 tokens', '?'.repeat(1_000_001)],
    [
      'more than 20000 constants and private functions',
      'const A: i32 = 1 func f() {}\n'.repeat(10_001),
    ],
    ['there are more than 20000 structs', times(20_001, (i) => `struct S${i} {}`).join('\n')],
    ['there are more than 255 parameters', `export func f(${times(256, (i) => `a${i}: u8`)}) {}`],
    ['there are more than 255 fields', `struct S { ${times(256, (i) => `a${i}: u8`)} }`],
    [
      'there are more than 255 requirements',
      `${'// @require a > 0\n'.repeat(256)}export func f(a: u8) {}`,
    ],
    [
      'k.ea:1:15: error: this name has more than 255 characters',
      `export func f(${'a'.repeat(256)}: u8) {}`,
    ],
    [
      'k.ea:1:217: error: this is nested more than 200 deep',
      `export func f() {${'{('.repeat(50_000)}`,
    ],
    [
      'there are more than 255 parameters',
      `// @size ${times(256, () => 'a')}: 1\nexport func f() {}`,
    ],
    [
      'this has more than 10000 tokens',
      `// @require 1${'+1'.repeat(6000)} > a\nexport func f(a: u8) {}`,
    ],
    ['this type has more than 32 `*`', `export func f(a: ${'*'.repeat(33)}u8) {}`],
    ['this has more than 10000 tokens', `export func f(a: ${'*'.repeat(100_000)}u8) {}`],
    [
      'is nested more than 32 deep',
      times(40, (i) => `struct S${i} { a: ${i > 0 ? `S${i - 1}` : 'u8'} }`).join('\n'),
    ],
  ])('is refused: %s', async (message, source) => {
    workIn({ 'k.ea': source });
    expect(await refusal(emit)).toContain(message);
  });
});

it('takes a source at the limits, and reads its metadata back', () => {
  const params = times(LIMITS.members, (i) => `${`a${i}`.padEnd(LIMITS.nameLength, '_')}: u8`);
  const body = '{'.repeat(LIMITS.blockDepth) + '}'.repeat(LIMITS.blockDepth);
  workIn({ 'k.ea': `export func f(${params}) ${body}` });
  const { content } = emit().file;
  workIn({ 'k.ea.json': content });
  expect(loadMetadata('k.ea.json').module.exports[0].params).toHaveLength(LIMITS.members);
});

describe('metadata beyond a limit', () => {
  const SEE = '  see: npx ea docs guarantees limits-on-input';
  const withExport = (fields) =>
    JSON.stringify({ library: 'k.so', exports: [{ name: 'f', args: [], ...fields }] });

  it.each([
    [
      'exports[0].args: there are more than 255 parameters',
      withExport({ args: times(256, () => 0) }),
    ],
    [
      'exports[0].limits: there are more than 255 limits',
      withExport({ limits: times(256, () => '1 > 0') }),
    ],
    [
      'exports[0].name: this name has more than 255 characters',
      withExport({ name: 'f'.repeat(256) }),
    ],
    [
      'exports[0].return_type: this type has more than 32 `*`',
      withExport({ return_type: `${'*'.repeat(33)}u8` }),
    ],
    ['the file has more than 2000000 values', withExport({ later: times(2_000_000, () => 0) })],
    ['the file is nested more than 200 deep', '['.repeat(201)],
  ])('is refused, with nothing else: %s', async (message, text) => {
    workIn({ 'k.ea.json': text });
    const [headline, ...rest] = (await refusal(() => loadMetadata('k.ea.json'))).split('\n');
    expect([headline, ...rest]).toEqual([
      `k.ea.json: error: ${message}`,
      expect.stringMatching(/^ {2}hint: /),
      SEE,
    ]);
  });

  it('is refused before the rest is looked at', async () => {
    workIn({ 'k.ea.json': JSON.stringify({ exports: [{ args: times(256, () => 0) }] }) });
    expect(await refusal(() => loadMetadata('k.ea.json'))).toBe(
      `k.ea.json: error: exports[0].args: there are more than 255 parameters\n  hint: use fewer\n${SEE}`,
    );
  });

  it('is not seen in the brackets and commas of a string', () => {
    const doc = `\\"${'[,'.repeat(2_000_001)}\\`;
    workIn({ 'k.ea.json': withExport({ doc }) });
    expect(loadMetadata('k.ea.json').module.exports[0].doc).toBe(doc);
  });
});

it.each([
  ['k.ea', loadSource, 8],
  ['k.ea.json', loadMetadata, 32],
])('does not read a %s that is too large, or is no file', async (name, load, mebibytes) => {
  workIn({ [name]: '' });
  truncateSync(name, mebibytes * 2 ** 20 + 1);
  expect(await refusal(() => load(name))).toContain(`and the limit is ${mebibytes} MiB`);
  expect(await refusal(() => load('.'))).toBe('.: error: this is not a regular file');
});

it.each(['export func (\n', 'export func f(a: Unknown) {}\n'])(
  'shows the first of countless errors',
  async (line) => {
    workIn({ 'k.ea': times(5000, (i) => line.replace('f(', `f${i}(`)).join('') });
    const messages = (await refusal(emit)).split('\n\n');
    expect(messages).toHaveLength(LIMITS.diagnostics + 1);
    expect(messages.at(-1)).toBe('k.ea: error: there are more, which are not shown');
  },
);
