import fc from 'fast-check';
import { expect, it } from 'vitest';
import { SEED } from '../model/testing';
import { Namer } from './namer';

const isReserved = (name: string) => name === 'a' || name === 'a__';

it('lets the user’s names go first', () => {
  const namer = new Namer(['a', 'a_', 'b'], isReserved);
  expect([...['a', 'a_', 'b'].map((name) => namer.of(name)), namer.fresh('b')]).toEqual([
    'a___',
    'a_',
    'b',
    'b_',
  ]);
});

it('never gives out one identifier twice, nor a reserved one', () => {
  const names = fc.array(fc.constantFrom('a', 'a_', 'a__', 'a___', 'b', 'b_'));
  fc.assert(
    fc.property(names, names, (users, own) => {
      const namer = new Namer(users, isReserved);
      const given = [
        ...own.map((name) => namer.fresh(name)),
        ...[...new Set(users)].map((name) => namer.of(name)),
      ];
      expect(new Set(given).size).toBe(given.length);
      expect(given.filter(isReserved)).toEqual([]);
      for (const name of users) expect(namer.of(name) === name).toBe(!isReserved(name));
    }),
    { seed: SEED },
  );
});
