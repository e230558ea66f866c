import { expect, it } from 'vitest';
import { docLines, wrap } from './text';

it('leaves no line break or control character inside a line', () => {
  expect(docLines(' a\rb\u2028c\0\u202e\td \n')).toEqual(['a', 'b', 'c\uFFFD\uFFFD    d']);
  expect(docLines(' \n')).toEqual([]);
});

it('wraps at spaces, and keeps a long word whole', () => {
  expect(wrap('a bc defghij k l', 4)).toEqual(['a bc', 'defghij', 'k l']);
});
