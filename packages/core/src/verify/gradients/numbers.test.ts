import { expect, it } from 'vitest';
import { filled, valuesOf } from './numbers';

it('writes and reads an f16 by its bits', () => {
  const values = [0, 1, -2, 0.333251953125, 65504, 2 ** -24];
  const halves = filled('f16', [values.length], (index) => values[index]);
  expect(halves.bytes.toString('hex')).toBe('0000003c00c05535ff7b0100');
  expect(valuesOf(halves)).toEqual(values);
});
