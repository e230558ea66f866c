import {
  chmodSync,
  closeSync,
  openSync,
  readFileSync,
  readlinkSync,
  statSync,
  symlinkSync,
} from 'node:fs';
import { execFileSync } from 'node:child_process';
import { expect, it, vi } from 'vitest';
import { inScratch, readTextFile, replaceFolder, writeFiles } from './files';
import { filesIn, refusal, workIn } from '../testing';

it('writes only the files that changed', () => {
  workIn({ 'out/same': 'a', 'out/other': 'b' });
  const before = statSync('out/same').ino;
  const files = ['same', 'other', 'deep/new'].map((path) => ({ path, content: 'a' }));
  expect(writeFiles('out', files)).toEqual(['out/other', 'out/deep/new']);
  expect(statSync('out/same').ino).toBe(before);
  expect(filesIn('out')).toEqual(['deep/new', 'other', 'same']);
});

it('leaves an open file as it was for whoever has it open', () => {
  workIn({ 'libk.so': 'old' });
  const open = openSync('libk.so', 'r');
  writeFiles('.', [{ path: 'libk.so', content: 'new' }]);
  expect([readFileSync(open, 'utf8'), readFileSync('libk.so', 'utf8')]).toEqual(['old', 'new']);
  closeSync(open);
});

it("keeps a file's mode, and writes through a link, even to a file that is missing", () => {
  workIn({ 'out/private': 'old', 'out/libk.so.1': 'old' });
  chmodSync('out/private', 0o440);
  symlinkSync('libk.so.1', 'out/libk.so');
  symlinkSync('../missing', 'out/dangling');
  const files = ['private', 'libk.so', 'dangling'].map((path) => ({ path, content: 'new' }));
  replaceFolder('out', files);
  expect(statSync('out/private').mode & 0o777).toBe(0o440);
  expect(readlinkSync('out/libk.so')).toBe('libk.so.1');
  for (const path of ['out/private', 'out/libk.so.1', 'missing'])
    expect(readFileSync(path, 'utf8')).toBe('new');
});

it('replaces neither a pipe nor a circle of links', async () => {
  workIn();
  execFileSync('mkfifo', ['pipe']);
  symlinkSync('circle', 'circle');
  const write = (path) => refusal(() => writeFiles('.', [{ path, content: '' }]));
  expect(await write('pipe')).toBe('pipe: error: cannot write this: it is not a regular file');
  expect(await write('circle')).toContain('too many symbolic links');
});

it('changes nothing if one file cannot be written', async () => {
  workIn({ 'out/a': 'old', 'out/b/inner': '' });
  const files = ['a', 'b'].map((path) => ({ path, content: 'new' }));
  expect(await refusal(() => replaceFolder('out', files))).toBe(
    'out/b: error: cannot write this: illegal operation on a directory',
  );
  expect(readFileSync('out/a', 'utf8')).toBe('old');
  expect(filesIn('out')).toEqual(['a', 'b/inner']);
});

it('removes all else from a folder that it replaces', () => {
  workIn({ 'out/kept': '', 'out/gone': '', 'out/deep/gone': '', beside: '' });
  replaceFolder('out', [{ path: 'kept', content: '' }]);
  expect(filesIn('.')).toEqual(['beside', 'out/kept']);
});

it('names a file that cannot be read', async () => {
  workIn();
  expect(await refusal(() => readTextFile('k.ea'))).toBe(
    'k.ea: error: cannot read this: no such file or directory',
  );
});

it('lends a folder by its whole path, or names a TMPDIR that it cannot use', async () => {
  const here = workIn();
  vi.stubEnv('TMPDIR', '.');
  expect(await inScratch((folder) => Promise.resolve(folder))).toContain(`${here}/ea-`);
  vi.stubEnv('TMPDIR', 'gone');
  expect(await refusal(() => inScratch(() => Promise.resolve()))).toMatch(
    /^gone: error: cannot write this: no such file or directory\n.*set TMPDIR/,
  );
  vi.unstubAllEnvs();
});
