import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, it, vi } from 'vitest';
import { compileLibrary } from '../compiler/compile';
import { findCompiler } from '../compiler/compiler';
import { loadSource } from '../modules';
import { run } from '../system/run';
import { captureConsole, fakeProgram, refusal, SUM, workIn } from '../testing';
import { compileC, findZig, PINNED_ZIG } from './zig';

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

  const object = `cache/objects/${readdirSync('cache/objects').join()}/library/k-support.o`;
  const whole = readFileSync(object);
  writeFileSync(object, whole.subarray(0, -1));
  expect(await build(compiler)).toBe(expected);
  expect(readFileSync(object).equals(whole)).toBe(true);
  vi.stubEnv('EA_CACHE_DIR', 'k.ea/unwritable');
  expect(await build(compiler)).toBe(expected);
});

it('compiles only the kernel after an edit to its body, and all after one to its interface', async () => {
  const log = JSON.stringify(`${workIn({ 'k.ea': SUM })}/log`);
  const [compiler, zig] = [await findCompiler(), JSON.stringify(await findZig())];
  const body = `if (args.includes('-c')) fs.appendFileSync(${log}, args.at(-1) + '\\n');
    process.exitCode = require('child_process').spawnSync(${zig}, args, { stdio: 'inherit' }).status;`;
  vi.stubEnv('EA_ZIG', fakeProgram('logging', body));
  vi.stubEnv('EA_CACHE_DIR', 'cache');
  const compiledFor = async (source: string): Promise<string[]> => {
    writeFileSync('k.ea', source);
    writeFileSync('log', '');
    await build(compiler);
    return readFileSync('log', 'utf8').trim().split('\n').sort();
  };
  await compiledFor(SUM);
  expect(await compiledFor(SUM.replace('0.0', '1.0'))).toEqual(['library/k.o']);
  expect(await compiledFor(SUM.replace('sum', 'total'))).toEqual([
    'library/k-support.o',
    'library/k.o',
  ]);
});

it('builds a program even if the cache cannot be written', async () => {
  const cwd = workIn({ 'main.c': '#include <stdio.h>\nint main(void) { puts("built"); }' });
  vi.stubEnv('EA_ZIG', await findZig());
  vi.stubEnv('EA_CACHE_DIR', 'main.c/unwritable');
  await compileC('build', ['-O1', '-s', 'main.c', '-o', 'main'], { cwd });
  expect((await run(resolve('main'), [])).stdout).toBe('built\n');
});
