import { expect, it } from 'vitest';
import { relaxFloats, type Freedom } from './fastmath';
import { parseModule, printModule } from './module';

/** The instructions of `f`, once it has this freedom. */
function relaxed(freedom: Freedom, ...lines: string[]): string[] {
  const text = ['define void @f() {', 'entry:', ...lines.map((line) => `  ${line}`), '}'];
  const pass = relaxFloats({ entries: new Map([['f', freedom]]), exact: [] });
  const module = pass(parseModule(text.join('\n')));
  const functions = module.functions.filter(({ name }) => name === 'f');
  return printModule({ ...module, functions }).match(/(?<=^ {2}).*/gm);
}

it.each([
  ['free', '%c = fmul reassoc contract float %a, %b'],
  ['settled', '%c = fmul reassoc contract float %a, %b'],
  ['ordered', '%c = fmul float %a, %b'],
] as const)('gives arithmetic that is %s its flags', (freedom, line) => {
  expect(relaxed(freedom, '%c = fmul float %a, %b')).toEqual([line]);
});

it.each([
  ['float', '%k = fptosi float %a to i32'],
  ['double', '%k = fcmp olt double 0.000000e+00, %a'],
  ['<4 x float>', '%k = fcmp olt <4 x float> %a, %a'],
  ['<4 x float>', '%k = bitcast <4 x float> %a to <4 x i32>'],
  ['<8 x float>', '%k = call <8 x i32> @llvm.x86.avx.cvt.ps2dq.256(<8 x float> %a)'],
])('settles the %s of %s', (type, line) => {
  expect(relaxed('settled', line)).toEqual([
    `%$slot0 = alloca ${type}`,
    `store volatile ${type} %a, ptr %$slot0`,
    `%$settled0 = load volatile ${type}, ptr %$slot0`,
    line.replaceAll('%a', () => '%$settled0'),
  ]);
  expect(relaxed('free', line)).toEqual([line]);
});

it.each([
  ['a counter', 'store i32 0, ptr %i, align 4', true],
  ['a counter from below 0', 'store i32 -1, ptr %i, align 4', false],
  ['a parameter', 'store i32 %0, ptr %i, align 4', false],
  ['a difference', '%d = sub i32 1, 2\nstore i32 %d, ptr %i, align 4', false],
  ['an element', '%d = load i32, ptr %p, align 4\nstore i32 %d, ptr %i, align 4', false],
])('widens a sum as unsigned only if it is of counters: %s', (_, start, widens) => {
  const lines = relaxed(
    'free',
    '%i = alloca i32, align 4',
    ...start.split('\n'),
    '%now = load i32, ptr %i, align 4',
    '%j = phi i32 [ 0, %entry ], [ %sum, %entry ]',
    '%sum = add i32 %now, %j',
    'store i32 %sum, ptr %i, align 4',
    '%at = getelementptr float, ptr %x, i32 %sum',
  );
  expect(lines.at(-1)).toBe(
    `%at = getelementptr float, ptr %x, ${widens ? 'i64 %$wide0' : 'i32 %sum'}`,
  );
});
