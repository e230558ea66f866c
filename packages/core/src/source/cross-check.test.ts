import { expect, it } from 'vitest';
import { crossCheck } from './cross-check';
import { read } from './testing';

const reading = read(`export func f(n: i32, out o: *mut u8 [cap: n*2]) {}
#[cfg(aarch64)] export func arm() {}`);

function differences(cap: string, ...others: string[]) {
  const args = [
    { name: 'n', type: 'i32', direction: 'in' as const, cap: null },
    { name: 'o', type: '*mut u8', direction: 'out' as const, cap },
  ];
  const exports = [{ name: 'f', args }, ...others.map((name) => ({ name, args: [] }))];
  return crossCheck(reading, { library: 'k.so', exports }, '').map(({ message }) => message);
}

it('overlooks spacing, and exports of another architecture', () => {
  expect(differences('n * 2', 'arm')).toEqual([]);
});

it('reports any other difference', () => {
  expect(differences('n * 3', 'extra')).toEqual([
    "the source has `f(n: i32, out o: *mut u8 [cap: n*2])`, but the compiler's metadata has `f(n: i32, out o: *mut u8 [cap: n * 3])`",
    "the compiler's metadata has `extra`, but the source does not",
  ]);
});
