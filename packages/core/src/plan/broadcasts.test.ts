import { expect, it } from 'vitest';
import { readAndProve } from '../pipeline';
import { FEATURES, planFor, wrappersOf } from '.';

const MUL = `export func mul(a: *f32, b: *f32, out c: *mut f32 [cap: n], n: i32) {
    for i in 0..n { c[i] = a[i] * b[i] }
}`;

/** Each wrapper that may warn, with the arrays. */
function warnersOf(text, features = FEATURES) {
  const { module } = readAndProve({ name: 'k.ea', text }, { architecture: 'x86_64' });
  return planFor(module, features)
    .exports.flatMap((each) => [...wrappersOf(each), each.parallel?.form ?? []].flat())
    .flatMap(({ name, broadcasts = [] }) => broadcasts.map(({ arrays }) => `${name} ${arrays}`));
}

it('is for the forms that allocate a result in the shape of an input', () => {
  expect(warnersOf(`// @parallel\n// @inplace c: a\n${MUL}`)).toEqual([
    'mul a,b',
    'mul_parallel a,b',
  ]);
  expect(warnersOf(MUL, ['guards'])).toEqual([]);
});

it.each([
  ['a sum', MUL.replace('cap: n', 'cap: 1').replace('c[i]', 'c[0]')],
  ['a declared shape', `// @shape a: n\n${MUL}`],
  ['a table', MUL.replace('b[i]', 'b[3]')],
  ['a backward', `// @backward mul\nexport func f() {}\n${MUL}`],
])('is not for %s', (_, text) => {
  expect(warnersOf(text)).toEqual([]);
});
