import { lstatSync, readFileSync, statSync, symlinkSync, chmodSync } from 'node:fs';
import { beforeEach, expect, it } from 'vitest';
import { TRANSPOSE, TRANSPOSE_ANNOTATED } from '../annotate/testing';
import { captureConsole, SUM, workIn } from '../toolchain/testing';
import { main } from './main';

const SHAPED = `// @shape data: n\n${SUM}`;
const PASSED_OVER = ['src/dist/k.ea', 'src/node_modules/a/k.ea', 'src/.hidden/k.ea'];

let printed;
beforeEach(() => {
  const copies = ['src/k.ea', 'src/deep/k.ea', ...PASSED_OVER].map((path) => [path, TRANSPOSE]);
  workIn({
    ...Object.fromEntries(copies),
    'src/sum.ea': SHAPED,
    'bad.ea': 'export func (',
    'empty/a.txt': '',
  });
  printed = captureConsole();
});

const read = (path) => readFileSync(path, 'utf8');

async function ea(...args) {
  printed.length = 0;
  return [await main(['annotate', ...args]), printed.join('\n')];
}

it('only prints, without --write', async () => {
  const [code, output] = await ea('src/k.ea', './src/k.ea');
  expect([code, read('src/k.ea')]).toEqual([0, TRANSPOSE]);
  expect(output).toMatch(/^--- src\/k.ea\n[^]*\nWith --write, this annotates 1 of 1 export\. /);
});

it("writes the author's files in a folder, once", async () => {
  expect((await ea('src', '--write'))[1]).toContain(
    'Annotated 2 of 3 exports. Passed by hand: integers 4 -> 0, buffers 2 -> 0.',
  );
  expect(['src/k.ea', 'src/deep/k.ea', 'src/sum.ea'].map(read)).toEqual([
    TRANSPOSE_ANNOTATED,
    TRANSPOSE_ANNOTATED,
    SHAPED,
  ]);
  expect(PASSED_OVER.map(read)).toEqual(PASSED_OVER.map(() => TRANSPOSE));
  expect(await ea('src', '--write')).toEqual([0, 'There is nothing to add.']);
});

it('keeps a link, and the mode of its file', async () => {
  symlinkSync('src/k.ea', 'link.ea');
  chmodSync('src/k.ea', 0o640);
  await ea('link.ea', '--write');
  expect(lstatSync('link.ea').isSymbolicLink()).toBe(true);
  expect([read('src/k.ea'), statSync('src/k.ea').mode & 0o777]).toEqual([
    TRANSPOSE_ANNOTATED,
    0o640,
  ]);
});

it('goes on after a file that has errors', async () => {
  const [code, output] = await ea('bad.ea', 'src/k.ea', '--write');
  expect([code, read('src/k.ea')]).toEqual([1, TRANSPOSE_ANNOTATED]);
  expect(output).toContain('bad.ea:1:13: error:');
});

it.each([
  [['gone'], 1, 'gone: error: cannot read this: no such file or directory'],
  [['gone.ea'], 1, 'gone.ea: error: cannot read this: no such file or directory'],
  [['empty'], 1, 'empty: error: this folder has no `.ea` file'],
  [['empty/a.txt'], 1, 'empty/a.txt: error: only a `.ea` file can be annotated'],
  [[], 2, "error: missing required argument 'path'"],
])('refuses %j', async (args, code, message) => {
  expect(await ea(...args)).toEqual([code, message]);
});
