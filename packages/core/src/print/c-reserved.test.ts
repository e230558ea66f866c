import { expect, it } from 'vitest';
import { isReservedInC } from './c-reserved';
import { Namer } from './namer';

it('escapes keywords, macros and the names of the compiler', () => {
  const names = ['int', 'errno', 'INT_MAX', 'RTLD_NOW', '__linux', '__linux__', '__', 'max'];
  const namer = new Namer(names, isReservedInC);
  expect(names.map((name) => namer.of(name)).join(' ')).toBe(
    'int_ errno_ INT_MAX_ RTLD_NOW_ __linux_ __linux___ ___ max',
  );
});
