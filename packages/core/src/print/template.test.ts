import { expect, it } from 'vitest';
import { render } from './code';
import { fillTemplate } from './template';

const LAYOUT = { indent: '  ', width: 80 };

it('indents a block, and leaves a value as it is', () => {
  const code = fillTemplate('f($A) {\n  $B\n}\n', { A: '"$B $&"', B: ['a;', 'b;'] }, LAYOUT);
  expect(render(code, LAYOUT)).toBe('f("$B $&") {\n  a;\n  b;\n}\n');
});

it('names a value that is missing', () => {
  expect(() => fillTemplate('$A', {}, LAYOUT)).toThrow('needs a text for A');
});
