import { expect, it } from 'vitest';
import { readSource } from './read-source';

const EXPORT = 'export func f(x: *f32, y: *mut f32, rows: i32, cols: i32) {}';

function read(text) {
  const { module, diagnostics } = readSource({ name: 'k.ea', text }, { architecture: 'x86_64' });
  return { module, said: diagnostics.map(({ severity, message }) => `${severity}: ${message}`) };
}

it.each([
  ['@shape (rows, cols), row-major', 'it cannot be read'],
  ['@shape x:', 'it cannot be read'],
  ['@shape x: rows,, cols', 'it cannot be read'],
  ['@shape x: (rows, cols), row-major', ''],
  ['@shape x: rows by cols', ''],
  ['@shape x, y: N, C', '`N` is neither a parameter nor a constant'],
  ['@shape result: rows', '`f` has no parameter `result`'],
  ['@inplace', 'it cannot be read'],
  ['@inplace if y is x', 'it cannot be read'],
  ['@inplace y: allowed', '`f` has no parameter `allowed`'],
  ['@fastmath would break this sum', 'it cannot be read'],
  ['@unchecked: the caller sees to the bounds', 'it cannot be read'],
])('warns of `%s`, and reads the export without it', (line, why) => {
  const { module, said } = read(`// ${line}\n${EXPORT}`);
  const start = `warning: this \`${/@\w+/.exec(line)[0]}\` is ignored: ${why}`;
  expect(said).toEqual([expect.stringContaining(start)]);
  expect(module).toEqual(read(EXPORT).module);
});

it.each([
  ['// @fastmath', ['f']],
  ['// Scales.\n// @fastmath // for the sum\n// @size x: rows', ['f']],
  ['// @fastmath would break this sum', []],
  ['// @fastmath-free', []],
  ['// @fastmath\nfunc g() {}', []],
  [`// @fastmath\n#[cfg(aarch64)]\n${EXPORT}\n#[cfg(x86_64)]`, []],
])('gives `@fastmath` to the right exports after %j', (lines, names) => {
  const file = { name: 'k.ea', text: `${lines}\n${EXPORT}` };
  expect([...readSource(file, { architecture: 'x86_64' }).fastMath]).toEqual(names);
});

it('takes a constant for an axis', () => {
  expect(read(`const C: i32 = 3\n// @shape x: rows, C\n${EXPORT}`).said).toEqual([]);
});

it('says nothing of such prose where no export follows, but does of a directive', () => {
  expect(read(`// @shape (rows, cols), row-major\nfunc g() {}\n${EXPORT}`).said).toEqual([]);
  expect(read(`// @shape x: rows\nfunc g() {}\n${EXPORT}`).said).toEqual([
    'warning: this directive applies to nothing',
  ]);
});
