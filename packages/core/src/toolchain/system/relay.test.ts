import { afterEach, expect, it, vi } from 'vitest';
import { run } from './run';

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

async function relayed(script) {
  const pieces = [];
  vi.spyOn(process.stdout, 'write').mockImplementation((piece) => pieces.push(String(piece)));
  expect((await run('sh', ['-c', script], { inherit: true })).ok).toBe(true);
  return pieces;
}

it('passes on whole lines, and then the rest', async () => {
  const dots = 'for i in 1 2 3; do printf .; sleep 0.05; done';
  expect(await relayed(`${dots}; printf '\\nend'`)).toEqual(['...\n', 'end']);
});

it.each([
  ['true', ''],
  ['0', ''],
  ['1', '1'],
])('gives a program FORCE_COLOR=%s as "%s"', async (given, seen) => {
  vi.stubEnv('FORCE_COLOR', given);
  expect(await relayed('echo "$FORCE_COLOR"')).toEqual([`${seen}\n`]);
});

it('does not wait for what the program leaves running', async () => {
  expect(await relayed('(sleep 5; echo late) & echo early')).toEqual(['early\n']);
});
