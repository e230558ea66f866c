import { expect, it } from 'vitest';
import { printTwins } from '.';
import { readAndProve } from '../../pipeline';

const LOOP =
  'export func f(a: *mut i32, keys: *i32, n: i32) { a[keys[0]] = 0 for i in 0..n { a[to_i64(i)] = 1 } }';

it('does not take a function of the file for the conversion of that name', () => {
  const options = { architecture: 'x86_64', compilerVersion: '1.15.0' } as const;
  const hoists = (text: string) =>
    /if .*(within|covers)\(/.test(printTwins(readAndProve({ name: 'k.ea', text }, options)).text);
  expect(hoists(LOOP)).toBe(true);
  expect(hoists(`${LOOP} func to_i64(i: i32) -> i64 { return 1000000 }`)).toBe(false);
});
