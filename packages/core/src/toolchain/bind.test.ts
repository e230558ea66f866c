import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { expect, it } from 'vitest';
import { bindFiles, pathBetween } from './bind';
import { filesIn, refusal, workIn } from './testing';

const METADATA = JSON.stringify({ library: 'libk.so', exports: [{ name: 'f', args: [] }] });

const language = {
  name: 'text',
  generate: ({ name }, { libraryDirectory }) => [{ path: `${name}.txt`, text: libraryDirectory }],
  assemble: (modules) => [{ path: 'all', text: modules.map(({ name }) => name).join() }],
};

it('prints each module and then what ties them together', async () => {
  workIn({ 'lib/a.ea.json': METADATA, 'lib/b.ea.json': METADATA, 'out/old.txt': '' });
  await bindFiles(['lib/a.ea.json', 'lib/b.ea.json'], language, 'out', { exclusive: true });
  expect(filesIn('out').map((file) => [file, readFileSync(`out/${file}`, 'utf8')])).toEqual([
    ['a.txt', '../lib'],
    ['all', 'a,b'],
    ['b.txt', '../lib'],
  ]);
});

it('names both files that would give one module', async () => {
  workIn();
  expect(await refusal(bindFiles(['a-b.ea.json', 'x/a_b.ea.json'], language, 'out'))).toBe(
    'error: `a-b.ea.json` and `x/a_b.ea.json` both give the module `a_b`\n  hint: rename one of them',
  );
});

it('reports the faults of all files at once, and writes nothing', async () => {
  workIn({ 'a.ea.json': '{', 'b.ea.json': METADATA, 'c.ea.json': '' });
  const files = filesIn('.');
  expect(await refusal(bindFiles(files, language, 'out'))).toMatch(/^a\.ea\.json[^]*\nc\.ea\.json/);
  expect(filesIn('.')).toEqual(files);
});

it("returns a language's warnings, or throws them if strict", async () => {
  workIn({ 'k.ea.json': METADATA });
  const fussy = { ...language, review: () => [{ severity: 'warning', message: 'odd' }] };
  const { warnings } = await bindFiles(['k.ea.json'], fussy, 'out');
  expect(warnings.map(({ message }) => message)).toEqual(['odd']);
  expect(await refusal(bindFiles(['k.ea.json'], fussy, 'out', { strict: true }))).toBe(
    'k.ea.json: error: odd',
  );
});

it('finds the way to the libraries from where a linked folder really is', () => {
  workIn();
  mkdirSync('deep/down', { recursive: true });
  symlinkSync('deep/down', 'link');
  expect(pathBetween('link/new', 'lib')).toBe('../../../lib');
});
