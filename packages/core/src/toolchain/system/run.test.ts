import { expect, it } from 'vitest';
import { run, runChecked } from './run';
import { fakeProgram, refusal, workIn } from '../testing';

it('passes arguments as they are, with no shell', async () => {
  workIn();
  const echo = fakeProgram('echo', 'console.log(JSON.stringify(args))');
  const args = ['a b', '$HOME', '`x`;', '*'];
  expect(JSON.parse((await run(echo, args)).stdout)).toEqual(args);
});

it('names a program that is missing or not executable', async () => {
  workIn({ plain: '' });
  expect(await refusal(run('./absent', [], { hint: 'install it' }))).toBe(
    'error: `./absent` was not found\n  hint: install it',
  );
  expect(await refusal(run('./plain', []))).toBe('error: `./plain` is not executable');
});

it('stops a program that runs out of time, even one that ignores SIGTERM', async () => {
  workIn();
  fakeProgram('hang', "process.on('SIGTERM', () => {}); setInterval(() => {}, 1000)");
  expect(await refusal(run('./hang', [], { timeLimit: 0.5 }))).toBe(
    'error: `./hang` did not finish in 0.5 s, and was stopped',
  );
});

it('shows how a program failed and what it printed', async () => {
  workIn();
  fakeProgram('fail', "console.error('no room'); process.exit(3)");
  expect(await refusal(runChecked('pack', './fail', [], { failureHint: 'make room' }))).toBe(
    'error: could not pack: `./fail` exited with code 3\n    no room\n  hint: make room',
  );
});

it('takes a time limit beyond the range of a timer', async () => {
  expect(await run(process.execPath, ['-e', ''], { timeLimit: 1e9 })).toMatchObject({ ok: true });
});
