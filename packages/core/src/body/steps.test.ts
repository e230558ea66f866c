import { expect, it } from 'vitest';
import { readSource } from '../source/read-source';
import { programOf } from './program';
import { soleAdvance, stepsIn, type Step } from './steps';

function stepOf(body: string): { text: string; sole: boolean } | undefined {
  const text = `export func f(n: i32, k: i32) { let mut c: i32 = 0 for i in 0..n { ${body} } }`;
  const program = programOf(readSource({ name: 'k.ea', text }, { architecture: 'x86_64' }));
  const loop = program.body('f').statements.find(({ kind }) => kind === 'while');
  const spell = (step: Step): string =>
    step
      .map((each) =>
        each.kind === 'advance'
          ? each.operator + text.slice(each.amount.start, each.amount.end)
          : `(${each.sides.map(spell).join('|')})`,
      )
      .join(' ');
  const [, step] = [...stepsIn(loop.body)].find(([{ name }]) => name === 'c') ?? [];
  return step && { text: spell(step), sole: soleAdvance(step) !== undefined };
}

it.each([
  ['c = c + 1', '+1', true],
  ['c = k * 2 + c', '+k * 2', true],
  ['c = c - k', '-k', true],
  ['c = c + 1 c = c - 2', '+1 -2', false],
  ['if k > 0 { c = c + 1 }', '(+1|)', false],
  ['c = c + 4 if k > 0 { } else if k < 0 { c = c - i }', '+4 (|(-i|))', false],
])('reads `%s` as %s', (body, text, sole) => expect(stepOf(body)).toEqual({ text, sole }));

it.each([
  '',
  'c = 1 - c',
  'c = c * 2',
  'c = c + 1 if k > 0 { c = 0 }',
  'c = c + 1 for j in 0..k { c = c + 1 }',
  'let mut c: i32 = i c = c + 1',
])('finds no step in `%s`', (body) => expect(stepOf(body)).toBeUndefined());
