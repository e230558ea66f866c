import { expect, it } from 'vitest';
import { C_LAYOUT, cNamesIn, cPacked, cStringPieces } from './c-layout';
import { render } from './code';

it('packs a list into as few lines as fit', () => {
  const code = cPacked('call(', ['one', 'two', 'three'], ');');
  expect(render(code, C_LAYOUT)).toBe('call(one, two, three);\n');
  expect(render(code, { ...C_LAYOUT, width: 14 })).toBe('call(\n    one, two,\n    three);\n');
});

it.each(['word '.repeat(50), `a ${'x'.repeat(200)}  b`])(
  'splits a text and loses nothing',
  (text) => {
    const pieces = cStringPieces(text);
    expect(pieces.length).toBeGreaterThan(1);
    expect(pieces.map((piece) => piece.slice(1, -1)).join('')).toBe(text);
  },
);

it('finds no name in a comment or a string', () => {
  expect([...cNamesIn('/* a */ std::b("c \\" d", e); // f')]).toEqual(['std::b', 'e']);
});
