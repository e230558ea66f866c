import { mkdirSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { beforeEach, expect, it, vi } from 'vitest';
import { findCompiler, missingLibrary } from './compiler';
import { readSections, SECTION } from '../linker/elf';
import { cacheFolder } from '../system/cache';
import { hostArchitecture } from '../system/host';
import { run } from '../system/run';
import { captureConsole, fakeProgram, refusal, workIn } from '../testing';

const sharedCache = cacheFolder();
let printed;
beforeEach(() => {
  workIn();
  printed = captureConsole();
  vi.stubEnv('EA_CACHE_DIR', 'cache');
  vi.stubEnv('EA_COMPILER', '');
});

function fakePip(body) {
  fakeProgram('bin/python3', body);
  vi.stubEnv('PATH', resolve('bin'));
}

it('fetches the pinned compiler once for tasks that start together, and it runs', async () => {
  const [first, second] = await Promise.all([findCompiler(), findCompiler()]);
  expect(second).toBe(first);
  expect(printed.filter((line) => line.startsWith('Fetching the Eä compiler'))).toHaveLength(1);
  expect((await run(first, ['--version'])).stdout).toBe('ea 1.10.0\n');

  const needs = (await run('readelf', ['--version-info', first])).stdout;
  const minors = Array.from(needs.matchAll(/GLIBC_2\.(\d+)/g), ([, minor]) => Number(minor));
  expect(Math.max(...minors)).toBe(34);
});

/** Leaves an edited copy of the compiler where a release before the edit for glibc 2.34 kept it. */
async function cacheEarlierCopy(edit = (elf: Buffer): unknown => elf) {
  vi.stubEnv('EA_CACHE_DIR', sharedCache);
  const elf = readFileSync(await findCompiler());
  vi.stubEnv('EA_CACHE_DIR', 'cache');
  edit(elf);
  const folder = `cache/ea-compiler-1.10.0-${hostArchitecture()}`;
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/ea`, elf);
  printed.length = 0;
}

it('adapts a copy that an earlier release has cached, with no download', async () => {
  await cacheEarlierCopy((elf) => {
    const symbols = readSections(elf).find(({ type }) => type === SECTION.dynamicSymbols)!;
    for (let at = symbols.offset; at < symbols.offset + symbols.size; at += 24) {
      if (symbols.nameAt(at) !== 'random') continue;
      elf.writeUInt32LE(elf.readUInt32LE(at) - 'arc4'.length, at);
      expect(symbols.nameAt(at)).toBe('arc4random');
    }
  });
  expect((await run(await findCompiler(), ['--version'])).stdout).toBe('ea 1.10.0\n');
  expect(printed).toEqual([]);
});

it('replaces a cached compiler that is gone or cut short', async () => {
  await cacheEarlierCopy();
  for (const damage of [rmSync, (path: string) => truncateSync(path, 100_000)]) {
    damage(await findCompiler());
    expect((await run(await findCompiler(), ['--version'])).stdout).toBe('ea 1.10.0\n');
  }
});

it('names a system library that is missing, and its package', async () => {
  const stderr =
    'ea: error while loading shared libraries: libtinfo.so.6: cannot open shared object file: No such file or directory';
  expect(
    missingLibrary({ ok: false, code: 127, signal: null, stdout: '', stderr })?.message,
  ).toMatch(
    /system library `libtinfo.so.6`, which is not installed\n.*`apt install libtinfo6`.*`dnf install ncurses-libs`/,
  );
  await cacheEarlierCopy((elf) => elf.write('libnone.so.1', elf.indexOf('libzstd.so.1')));
  expect(await refusal(findCompiler())).toContain('needs the system library `libnone.so.1`');
});

it('takes the option, then EA_COMPILER, as a path and never from PATH', async () => {
  vi.stubEnv('EA_COMPILER', 'ea');
  expect(await findCompiler()).toBe(resolve('ea'));
  expect(await findCompiler('vendor/ea')).toBe(resolve('vendor/ea'));
});

it('discards a corrupt download', async () => {
  fakePip("fs.writeFileSync(args[args.indexOf('--dest') + 1] + '/ea.whl', 'abc')");
  expect(await refusal(findCompiler())).toMatch(
    /^error: the download of ea-compiler 1\.10\.0 has SHA-256 ba7816bf\w+, not \w{64}\n {2}hint: it was discarded/,
  );
  expect(readdirSync('cache')).toEqual([]);
});

it("passes on pip's words when the download fails", async () => {
  fakePip("console.error('No matching distribution'); process.exit(1)");
  expect(await refusal(findCompiler())).toContain(
    'could not download the Eä compiler: `python3` exited with code 1\n    No matching distribution',
  );
});

it('says how to get Python if there is none', async () => {
  vi.stubEnv('PATH', resolve('bin'));
  expect(await refusal(findCompiler())).toMatch(
    /`python3` was not found\n {2}hint: install Python/,
  );
});
