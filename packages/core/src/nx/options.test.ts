import { expect, it, vi } from 'vitest';
import { refusal } from '../toolchain/testing';
import schema from './executors/compile/schema.json';
import { checkingOptions } from './options';

const HELP = "the target's `--help` says what it may be";

it.each([{ cpu: 'native', optLevel: 0 }, { cpu: ['x86-64', 'x86-64-v3'] }])(
  'passes %j on',
  async (options) => {
    const work = vi.fn();
    await checkingOptions(schema, work)(options, 'task');
    expect(work).toHaveBeenCalledWith(options, 'task');
  },
);

it.each([
  [{ optlevel: 1 }, 'this target has no option `optlevel`\n  hint: did you mean `optLevel`?'],
  [{ optLevel: 9 }, `the option \`optLevel\` cannot be \`9\`\n  hint: ${HELP}`],
  [
    { avx512: 'no' },
    'the option `avx512` cannot be `"no"`\n  hint: expected boolean, received string',
  ],
  [{ cpu: [3] }, `the option \`cpu\` cannot be \`[3]\`\n  hint: ${HELP}`],
  [{ timeLimit: 0 }, 'the option `timeLimit` cannot be `0`\n  hint: expected number to be >0'],
])('refuses %j', async (options, message) => {
  const work = vi.fn();
  expect(await refusal(checkingOptions(schema, work)(options, 'task'))).toBe(`error: ${message}`);
  expect(work).not.toHaveBeenCalled();
});
