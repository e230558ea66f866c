import { execFileSync } from 'node:child_process';
import { chmodSync, writeFileSync } from 'node:fs';
import { expect, it, vi } from 'vitest';
import { captureConsole, workIn } from '../../toolchain/testing';
import { probe } from './facts';
import { SHELL_PROBE } from './request';

it('tells CPUs apart by their features, not by their clock', () => {
  const info = (flags, clock) => `processor\t: 0\ncpu MHz\t: ${clock}\nflags\t\t: ${flags}\n\n`;
  workIn();
  const cpuFacts = (text) => {
    writeFileSync('info', text);
    return execFileSync('sh', [SHELL_PROBE, 'cpu', 'info'], { encoding: 'utf8' });
  };
  expect(cpuFacts(info('sse2 avx2', 1))).toBe(cpuFacts(info('sse2 avx2', 2)));
  expect(cpuFacts(info('sse2 avx2', 1))).not.toBe(cpuFacts(info('sse2', 1)));
  expect(probe(['cpu'])).toMatch(/^(flags|Features)\s*: \w/m);
});

it("follows a compiler's contents, not its place", () => {
  workIn({ a: 'one', b: 'one', c: 'two' });
  const [a, b, c, pinned] = ['a', 'b', 'c', ''].map((path) => probe(['compiler', path]));
  expect(b).toBe(a);
  expect(new Set([a, c, pinned]).size).toBe(3);
});

it('gives the version of EA_COMPILER, which is a path whatever its spelling', () => {
  workIn({ '-an $ea': '#!/bin/sh\necho ea 1.15.0' });
  chmodSync('-an $ea', 0o755);
  const pinned = probe(['dialect']);
  vi.stubEnv('EA_COMPILER', '-an $ea');
  expect(probe(['dialect'])).toBe(`${pinned}ea 1.15.0\n`);
  expect(probe(['compiler', ''])).toBe(probe(['compiler', '-an $ea']));
  vi.unstubAllEnvs();
});

it('gives the version of EA_ZIG, and nothing of the C compiler', () => {
  workIn({ zig: '#!/bin/sh\necho 0.15.2' });
  chmodSync('zig', 0o755);
  expect(probe(['compiler', ''])).toMatch(/^\w+\n$/);
  vi.stubEnv('EA_ZIG', 'zig');
  expect(probe(['compiler', ''])).toMatch(/^\w+\n0\.15\.2\n$/);
});

it('gives the same text each time for a cross linker that is missing', () => {
  expect(probe(['cross', 'absent-gcc'])).toBe('no absent-gcc\n');
});

it("names a project's kernels, but not the copies among its outputs", () => {
  workIn({ '-p/b.ea': '', '-p/a/c.ea': '', '-p/dist/d.ea': '', '-p/.venv/e.ea': '' });
  expect(probe(['kernels', '-p'])).toBe('./a/c.ea\n./b.ea\n');
});

it("gives the versions in the user's own Python", () => {
  expect(probe(['python', 'python3', 'pip==0', 'not-there==1'])).toMatch(
    /^CPython 3\.\d+.*\npip \['\d.*\]\nnot-there \[\]\n$/,
  );
});

it("follows a folder's files, but not its dependencies", () => {
  workIn({ 'p/src/a.js': '', 'p/node_modules/b.js': '' });
  const before = probe(['folder', 'p']);
  writeFileSync('p/node_modules/b.js', 'edited');
  expect(probe(['folder', 'p'])).toBe(before);
  writeFileSync('p/src/a.js', 'edited');
  expect(probe(['folder', 'p'])).not.toBe(before);
});

it('never prints the same twice for a fact that it cannot learn', async () => {
  workIn();
  const printed = captureConsole();
  vi.spyOn(process, 'argv', 'get').mockReturnValue(['node', 'main', 'files', './absent']);
  await import('./main');
  vi.resetModules();
  await import('./main');
  expect(printed[0]).toMatch(/^unknown .*ENOENT/);
  expect(printed[1]).not.toBe(printed[0]);
  for (const kind of ['output', 'compiler']) {
    expect(probe([kind, './absent'])).not.toBe(probe([kind, './absent']));
  }
});
