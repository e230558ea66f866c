import { render } from '@ea/core';
import { expect, it } from 'vitest';
import { LAYOUT, namesIn, packed, stringPieces } from './syntax';

it('packs a list into as few lines as fit', () => {
  const code = packed('call(', ['one', 'two', 'three'], ');');
  expect(render(code, LAYOUT)).toBe('call(one, two, three);\n');
  expect(render(code, { ...LAYOUT, width: 14 })).toBe('call(\n    one, two,\n    three);\n');
});

it.each(['word '.repeat(50), `a ${'x'.repeat(200)}  b`])(
  'splits a text and loses nothing',
  (text) => {
    const pieces = stringPieces(text);
    expect(pieces.length).toBeGreaterThan(1);
    expect(pieces.map((piece) => piece.slice(1, -1)).join('')).toBe(text);
  },
);

it('finds no name in a comment or a string', () => {
  expect([...namesIn('/* a */ std::b("c \\" d", e); // f')]).toEqual(['std::b', 'e']);
});
