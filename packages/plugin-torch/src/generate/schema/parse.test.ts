import { expect, it } from 'vitest';
import { printSchema } from './model';
import { parseSchema } from './parse';
import { SCHEMAS } from './testing';

it.each(SCHEMAS)('prints %s as it read it', (text) => {
  expect(printSchema(parseSchema(text))).toBe(text);
});

it('tells a list of written tensors from a written list', () => {
  const alias = { set: 'a', written: true };
  const { args } = parseSchema('f(Tensor(a!)[] x, Tensor[](a!) y) -> ()');
  expect(args.map(({ type }) => type)).toEqual([
    { kind: 'list', of: { kind: 'base', name: 'Tensor', alias } },
    { kind: 'list', of: { kind: 'base', name: 'Tensor' }, alias },
  ]);
});

it('takes any spacing, and a namespace', () => {
  const text = ' ns::f ( Tensor ( a ! ) x ,\n * , int k = 1 ) -> ( Tensor ) ';
  expect(printSchema(parseSchema(text))).toBe('f(Tensor(a!) x, *, int k=1) -> Tensor');
});

it.each([
  ['', "expected the operator's name, but found the end"],
  ['f(Tensor x)', 'expected `->`, but found the end'],
  ['f(Tensr x) -> ()', '`Tensr` is not a type\n  hint: did you mean `Tensor`?'],
  ['f(Tensor) -> ()', "expected an argument's name, but found `) -> ()`"],
  ['f(int a, int a) -> ()', '`a` is there twice'],
  ['f(int a=1, int b) -> ()', '`b` has no default'],
  [`f(int${'?'.repeat(33)} a) -> ()`, 'nested more than 32 deep'],
  ['f() -> Tensor; g()', 'expected the end, but found `; g()`'],
])('refuses %j', (text, message) => {
  expect(() => parseSchema(text)).toThrow(message);
});
