import { readSource } from '@ea/core';
import { expect, it } from 'vitest';
import { planLibrary } from '.';
import { generate, withOperators } from '..';
import { printSchema } from '../schema/model';

const read = (text: string) =>
  readSource({ name: 'k.ea', text }, { architecture: 'x86_64' }).module;
const schemasOf = (text: string) =>
  planLibrary(read(text)).operators.flatMap(({ schema, out }) =>
    [schema, out ?? []].flat().map(printSchema),
  );
const exported = (...signatures: string[]) =>
  signatures.map((each) => `export func ${each} {}`).join('\n');

it('gives an export its operator, an `.out` overload and an `_into` operator', () => {
  const source = exported('f(x: *f32, n: i32, k: i32, out y: *mut f32 [cap: n * k], a: f32)');
  expect(schemasOf(`// @default a = 1\n${source}`)).toEqual([
    'f(Tensor x, SymInt k, float a=1.0) -> Tensor',
    'f.out(Tensor x, SymInt k, float a=1.0, *, Tensor(a!) out) -> Tensor(a!)',
    'f_into(Tensor x, SymInt k, float a, Tensor(a!) y) -> Tensor',
  ]);
});

it('names several outs, and gives each written tensor an alias set', () => {
  expect(schemasOf(exported('f(out y: *mut u8 [cap: 2]) -> i32'))).toContain(
    'f.out(*, Tensor(a!) returned, Tensor(b!) y) -> (Tensor(a!), Tensor(b!))',
  );
  expect(schemasOf(exported('f(x: *mut u8, n: i32, out y: *mut u8 [cap: 2])'))).toContain(
    'f.out(Tensor(a!) x, *, Tensor(b!) out) -> Tensor(b!)',
  );
});

it.each([
  ['one member that takes another type', ['f_f32(x: *u8, n: i32)']],
  ['no tensor', ['f_f32(x: f32)', 'f_f64(x: f64)']],
  ['other names', ['f_f32(x: *f32, n: i32)', 'f_f64(y: *f64, n: i32)']],
  ['one dtype', ['f_f32(x: *u8, n: i32)', 'f_f64(x: *u8, n: i32)']],
  ['an export of that name', ['f_f32(x: *f32, n: i32)', 'f_f64(x: *f64, n: i32)', 'f()']],
])('forms no family with %s', (_, signatures) => {
  expect(schemasOf(exported(...signatures))).toHaveLength(signatures.length);
});

it('keeps a family that has one member left', () => {
  expect(schemasOf(exported('twice_f32(x: *f32, n: i32)'))).toContain('twice(Tensor x) -> ()');
});

it('takes a Scalar where a family disagrees', () => {
  const source = exported('f_i32(x: *i32, n: i32, a: i32)', 'f_f32(x: *f32, n: i32, a: f32)');
  expect(schemasOf(source)).toContain('f(Tensor x, Scalar a) -> ()');
});

it('leaves out an export with a struct, and then has nothing to compile', () => {
  const module = read(`struct P { x: f32 }\n${exported('f(p: *P, n: i32)')}`);
  expect(planLibrary(module).findings).toMatchObject([
    { severity: 'warning', message: expect.stringContaining('`f` gets no PyTorch operator: `p`') },
  ]);
  expect(withOperators([module])).toEqual([]);
  expect(generate(module, { libraryDirectory: '.', native: true })).toHaveLength(1);
});

it('reports a backward that does not match', () => {
  const source = exported('f(x: *f32, n: i32) -> f32', 'g(y: f32, out grad_x: *mut f32 [cap: 1])');
  expect(planLibrary(read(`// @backward g\n${source}`)).findings).toMatchObject([
    { severity: 'error', export: 'g', param: 'y' },
  ]);
});
