import * as fs from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { filesIn, refusal, workIn } from '../testing';
import { editFile } from './edit';

const edit = (path, text) => editFile(path, Buffer.from(text));
const read = (path) => fs.readFileSync(path, 'utf8');
const NOBODY = 65534;
const isRoot = process.geteuid() === 0;

/** Root may write anything, so it becomes another user until the test ends. */
function asUser() {
  if (!isRoot) return;
  fs.chmodSync('.', 0o777);
  process.seteuid(NOBODY);
  onTestFinished(() => process.seteuid(0));
}

it('replaces the file behind a link, with its mode and its owner', () => {
  workIn({ 'real/k.ea': 'old' });
  fs.symlinkSync('real/k.ea', 'k.ea');
  if (isRoot) fs.chownSync('k.ea', NOBODY, NOBODY);
  fs.chmodSync('k.ea', 0o660);
  const { mode, uid, gid, ino } = fs.statSync('k.ea');
  edit('k.ea', 'new');
  expect([read('real/k.ea'), fs.readlinkSync('k.ea')]).toEqual(['new', 'real/k.ea']);
  expect(fs.statSync('k.ea')).toMatchObject({ mode, uid, gid });
  expect(fs.statSync('k.ea').ino).not.toBe(ino);
});

it.each(['a longer text', 'a'])('gives every name of a file %j', (text) => {
  workIn({ 'k.ea': 'old' });
  fs.linkSync('k.ea', 'other.ea');
  edit('k.ea', text);
  expect(filesIn('.').map(read)).toEqual([text, text]);
});

it('refuses a read-only file', async () => {
  workIn({ 'k.ea': 'old' });
  fs.chmodSync('k.ea', 0o444);
  asUser();
  expect(await refusal(() => edit('k.ea', 'new'))).toBe(
    'k.ea: error: cannot write this: permission denied',
  );
  expect(filesIn('.').map(read)).toEqual(['old']);
});

it.each([0o777, 0o555])(
  "writes another's file in a folder of mode %i, and it stays theirs",
  (mode) => {
    workIn({ 'lab/k.ea': 'old' });
    fs.chmodSync('lab/k.ea', 0o666);
    fs.chmodSync('lab', mode);
    onTestFinished(() => fs.chmodSync('lab', 0o777));
    const { uid } = fs.statSync('lab/k.ea');
    asUser();
    edit('lab/k.ea', 'newer');
    expect([filesIn('lab'), read('lab/k.ea'), fs.statSync('lab/k.ea').uid]).toEqual([
      ['k.ea'],
      'newer',
      uid,
    ]);
  },
);
