import { readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { beforeEach, expect, it, vi } from 'vitest';
import { findCompiler } from './compiler';
import { run } from '../system/run';
import { captureConsole, fakeProgram, refusal, workIn } from '../testing';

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
