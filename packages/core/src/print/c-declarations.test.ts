import { expect, it } from 'vitest';
import { cComment, cLiteral, cRawType } from './c-declarations';
import { render } from './code';

it('keeps a comment text', () => {
  expect(render(cComment(['/*/ a ??/', '']), { indent: '', width: 80 })).toBe(
    '/**\n * /\\*\\/ a ?\\?/\n *\n */\n',
  );
});

it('spells a literal in its type', () => {
  const floats = [2, -0, 1e30, 1e-60].map((each) => cLiteral(each, 'f32'));
  expect(floats).toEqual(['2.0f', '-0.0f', '1e+30f', '0.0f']);
  expect([3n, 2n ** 63n].map((each) => cLiteral(each, 'u64'))).toEqual([
    '3',
    '9223372036854775808ULL',
  ]);
});

it('puts const on the right level of a pointer', () => {
  const inner = { kind: 'pointer', mutable: true, to: { kind: 'opaque' } } as const;
  expect(cRawType({ kind: 'pointer', mutable: false, to: inner }, String)).toBe('void* const*');
});
