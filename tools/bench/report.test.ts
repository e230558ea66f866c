import { expect, it } from 'vitest';
import { duration, report } from './report';
import type { Target } from './suite';

const task = 'dot';
const measurements = [
  { task, subject: 'ours', nanoseconds: 90 },
  { task, subject: 'peer', nanoseconds: 100 },
  { task, subject: 'ours', nanoseconds: 30 },
];
const reportOn = (target: Partial<Target>) => {
  const targets = [{ task, subject: 'ours', peer: 'peer', atMost: { times: 1 }, ...target }];
  return report(new Map([['suite', { measurements, targets }]]));
};

it.each([
  [{ atMost: { times: 0.35 } }, /0\.30× +\| met/],
  [{ atMost: { times: 0.25 } }, /0\.30× +\| missed/],
  [{ subject: 'peer', peer: 'ours', atMost: { over: 2 } }, /70 ns more \| missed/],
])('judges %j by the best round', (target, row) => {
  expect(reportOn(target)).toMatch(row);
});

it('refuses a target on what was not measured', () => {
  expect(() => reportOn({ peer: 'absent' })).toThrow('"absent" at "dot"');
});

it('gives three digits', () => {
  expect([0.51, 31.26, 999.9, 5.4e9].map(duration)).toEqual([
    '0.51 ns',
    '31.3 ns',
    '1 µs',
    '5.4 s',
  ]);
});
