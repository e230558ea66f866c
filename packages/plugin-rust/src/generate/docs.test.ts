import { expect, it } from 'vitest';
import { bullets, userDoc } from './docs';

it.each([
  'Keeps `x[i]` if x > 0, at a * b cells.',
  'Uses snake_case, and "quotes".',
  '7 bytes of padding.',
  '日本語',
])('leaves prose alone: %s', (line) => {
  expect(userDoc(line, 'Summary.')).toEqual([[line]]);
});

it.each([
  '    indented();',
  '~~~',
  '# Safety',
  '- a list',
  '1. a list',
  'Reads x[i].',
  'Has <b>tags</b>.',
  'See https://example.com',
  'An `open span',
  'Computes a*b*c.',
])('shows as it is: %s', (line) => {
  expect(userDoc(`First.\n\n${line}`, 'Summary.')).toEqual([['First.'], ['```text', line, '```']]);
});

it('makes a fence that the text cannot close, and still starts with a summary', () => {
  expect(userDoc('````\nrun();', 'Summary.')).toEqual([
    ['Summary.'],
    ['`````text', '````', 'run();', '`````'],
  ]);
});

it('breaks an item between words, but not within code', () => {
  const code = `\`${Array(20).fill('width').join(' * ')}\``;
  expect(bullets([`At least ${code} elements.`])).toEqual([
    '- At least',
    `  ${code}`,
    '  elements.',
  ]);
});
