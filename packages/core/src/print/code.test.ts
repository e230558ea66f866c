import { expect, it } from 'vitest';
import { commaList, indented, render, separated } from './code';

const LAYOUT = { indent: '  ', width: 12 };

it('indents, and leaves blank lines blank', () => {
  expect(render(['a', false, indented('b', '', indented('c'))], LAYOUT)).toBe('a\n  b\n\n    c\n');
});

it('puts gaps only between blocks that hold something', () => {
  expect(render(separated([[], 'a', [false, [undefined]], 'b']), LAYOUT)).toBe('a\n\nb\n');
});

it('breaks a list only where it does not fit', () => {
  const list = commaList('f(', ['abcd', 'efg'], ')');
  expect(render(list, LAYOUT)).toBe('f(abcd, efg)\n');
  expect(render(indented(list), LAYOUT)).toBe('  f(\n    abcd,\n    efg,\n  )\n');
});
