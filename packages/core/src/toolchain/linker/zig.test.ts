import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, it, vi } from 'vitest';
import { compileLibrary } from '../compiler/compile';
import { findCompiler } from '../compiler/compiler';
import { loadSource } from '../modules';
import { run } from '../system/run';
import { captureConsole, fakeProgram, refusal, SUM, workIn } from '../testing';
import { findZig, PINNED_ZIG } from './zig';

const build = async (compiler?: string): Promise<string> => {
  const { content } = await compileLibrary(loadSource('k.ea'), { compiler, cpu: 'x86-64' });
  return Buffer.from(content).toString('hex');
};

it('is fetched once for tasks that start together, and it runs', async () => {
  workIn();
  const printed = captureConsole();
  vi.stubEnv('EA_CACHE_DIR', 'cache');
  const [first, second] = await Promise.all([findZig(), findZig()]);
  expect(second).toBe(first);
  expect(printed.filter((line) => line.startsWith('Fetching'))).toEqual([
    expect.stringContaining(`ziglang ${PINNED_ZIG.version}`),
  ]);
  expect((await run(first, ['version'])).stdout).toBe(`${PINNED_ZIG.version}\n`);
});

it('discards a corrupt download', async () => {
  workIn();
  captureConsole();
  fakeProgram(
    'bin/python3',
    "fs.writeFileSync(args[args.indexOf('--dest') + 1] + '/z.whl', 'abc')",
  );
  vi.stubEnv('PATH', resolve('bin'));
  vi.stubEnv('EA_CACHE_DIR', 'cache');
  expect(await refusal(findZig())).toMatch(/ziglang \S+ has SHA-256 ba7816bf.*\n.*EA_ZIG/);
  expect(readdirSync('cache')).toEqual([]);
});

it('names EA_ZIG if that is wrong', async () => {
  workIn({ 'k.ea': SUM });
  vi.stubEnv('EA_ZIG', 'absent');
  expect(await refusal(build())).toMatch(/absent` was not found\n {2}hint: correct EA_ZIG/);
});

it('makes the same library with no tool on PATH, from any place, and whatever is cached', async () => {
  workIn({ 'k.ea': SUM });
  const [expected, compiler, zig] = [await build(), await findCompiler(), await findZig()];
  mkdirSync('own');
  symlinkSync(zig, 'own/zig');
  vi.stubEnv('EA_ZIG', 'own/zig');
  vi.stubEnv('PATH', resolve('empty'));
  vi.stubEnv('CC', 'absent');
  vi.stubEnv('EA_CACHE_DIR', 'cache');
  expect(await build(compiler)).toBe(expected);

  const libc = `cache/${readdirSync('cache').join()}/libc.so.6`;
  writeFileSync(libc, '');
  expect(await build(compiler)).toBe(expected);
  expect(readFileSync(libc).length).toBeGreaterThan(0);
  vi.stubEnv('EA_CACHE_DIR', 'k.ea/unwritable');
  expect(await build(compiler)).toBe(expected);
});
