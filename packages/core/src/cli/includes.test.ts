import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { beforeAll, beforeEach, expect, it } from 'vitest';
import { findCompiler } from '../toolchain/compiler/compiler';
import { readSourceFile } from '../toolchain/modules';
import { captureConsole, filesIn, refusal, workIn } from '../toolchain/testing';
import { main } from './main';

const FILL = `// Fills an array.

export func fill(dst: *mut i32, n: i32) {
    for i in 0..n { dst[i] = SEED }
}
`;
const FILES = {
  'common/seed.ea': 'const SEED: i32 = 7\n',
  'common/fill.ea': `// @include "seed.ea"\n${FILL}`,
  'src/half.ea': 'func half(x: i32) -> i32 {\n    return x / TWO\n}\n',
  'src/k.ea': `// @include "../common/fill.ea"
// @include "half.ea"
const TWO: i32 = 2

export func halves(dst: *mut i32, n: i32) {
    for i in 0..n { dst[i] = half(SEED) }
}
`,
};

const PLUGIN = {
  'node_modules/ea-plugin-list/package.json':
    '{ "name": "ea-plugin-list", "ea": { "flag": "list" } }',
  'node_modules/ea-plugin-list/index.js': `exports.language = {
    name: 'list',
    generate: ({ name, exports }) => [{ path: name + '.txt', text: exports.map((each) => each.name).join() }],
  };`,
};

let printed;
beforeAll(() => findCompiler().then(() => undefined));
beforeEach(() => {
  workIn({ ...FILES, ...PLUGIN });
  printed = captureConsole();
});

async function ea(line) {
  printed.length = 0;
  return [await main(line.split(' ')), printed.join('\n')];
}

it('makes no module of a file with no export, and writes no path of the machine', async () => {
  writeFileSync('src/unused.ea', 'func unused() {}');
  expect(await ea('build src --list --strict --out-dir=out')).toEqual([
    0,
    expect.stringMatching(/^note: src.unused.ea has no export, so it is no module\nBuilt out.libk/),
  ]);
  expect(await ea('build src/half.ea src/k.ea --list --strict --out-dir=out')).toEqual([
    0,
    'Built out/libk.so, out/k.txt',
  ]);
  expect(filesIn('out')).toEqual(['k.ea.json', 'k.txt', 'libk.so']);
  for (const file of filesIn('out'))
    expect(readFileSync(`out/${file}`).includes('ea test')).toBe(false);

  expect(await ea('build src/unused.ea --list')).toEqual([
    0,
    expect.stringContaining('warning: the file has no export'),
  ]);
});

it('builds a file whose ending is in capitals, under the name that `--lib` gives it', async () => {
  writeFileSync('common/K.EA', FILES['common/fill.ea']);
  expect(await ea('build common/K.EA --list')).toEqual([0, 'Built libK_EA.so, K_EA.txt']);
});

it('checks a helper through what includes it, or else by itself', async () => {
  expect(await ea('check src common/seed.ea --strict')).toEqual([
    0,
    expect.stringContaining('0 errors'),
  ]);
  expect(await ea('check common/seed.ea --strict')).toEqual([
    0,
    expect.stringContaining('0 errors'),
  ]);
  expect(await ea('check src/half.ea')).toEqual([1, expect.stringMatching(/^src.half.ea:2:16: /)]);
});

it("places the compiler's errors in the file that they are in", async () => {
  writeFileSync('src/half.ea', FILES['src/half.ea'].replace('TWO', 'TOO'));
  for (const line of ['check src', 'src/k.ea --lib', 'src/k.ea --emit-llvm']) {
    expect(await ea(line)).toEqual([1, expect.stringMatching(/^src.half.ea:2:16\b.*TOO/)]);
  }
  writeFileSync('src/k.ea', FILES['src/k.ea'].replace('"half.ea"', 'half.ea'));
  expect(await ea('src/k.ea --lib')).toEqual([
    1,
    expect.stringMatching(/^src.k.ea:2:1: warning: this `@include` is ignored[^]*src.k.ea:6:30: /),
  ]);
});

it('annotates each export in its own file', async () => {
  expect(await ea('annotate src --write')).toEqual([0, expect.stringContaining('1 of 1 export')]);
  const annotated = (text) => text.replace('dst: *mut i32', 'out dst: *mut i32 [cap: n]');
  for (const [path, text] of Object.entries(FILES)) {
    expect(readFileSync(path, 'utf8')).toBe(path === 'src/k.ea' ? annotated(text) : text);
  }
  await ea('annotate common --write');
  expect(readFileSync('common/fill.ea', 'utf8')).toBe(annotated(FILES['common/fill.ea']));
  expect(await ea('verify src/k.ea')).toEqual([0, expect.stringContaining('1 passed')]);
});

it('finds what a linked file includes beside the file itself, and takes it once', () => {
  symlinkSync('../common/fill.ea', 'src/linked.ea');
  writeFileSync('src/j.ea', '// @include "linked.ea"\n// @include "../common/fill.ea"');
  expect(readSourceFile('src/j.ea').parts.map(({ name }) => name)).toEqual([
    ...['common/seed.ea', 'common/fill.ea', 'src/j.ea'],
  ]);
});

it.each([
  ['gone.ea', 'cannot include `gone.ea`: no such file or directory'],
  ['folder.ea', 'cannot include `folder.ea`: it is not a regular file'],
  ['../common/seed.ea', '`../common/seed.ea` is outside the workspace'],
  ['../src/half.ea', '`../src/half.ea` is outside the workspace'],
  ['link.ea', '`link.ea` is outside the workspace'],
])('refuses %s in a workspace', async (path, message) => {
  mkdirSync('src/folder.ea');
  symlinkSync('../common/seed.ea', 'src/link.ea');
  writeFileSync('src/j.ea', `// @include "${path}"`);
  expect(await refusal(() => readSourceFile('src/j.ea', 'src'))).toContain(
    `src/j.ea:1:14: error: ${message}`,
  );
});
