import { advance, ParticleArray } from 'kernels/particles';
import { alloc, dot, filter, free, scale, scaleInto } from 'kernels/vectors';
import { expect, it } from 'vitest';

it('takes typed arrays and plain ones', () => {
  expect(scale(Float32Array.of(1, 2, 3))).toEqual(Float32Array.of(2, 4, 6));
  expect(filter([1, -2, 3])).toEqual(Float32Array.of(1, 3));
});

it('writes into an array that needs no copy', () => {
  const x = alloc(Float32Array, 9).fill(1);
  expect([...scaleInto(x, 3, x)]).toEqual(Array(9).fill(3));
  free(x);
});

it('moves structs in place', () => {
  const swarm = new ParticleArray([{ x: 0, y: 10, vx: 1, vy: 0 }]);
  advance(swarm, 0.5, -2);
  expect(swarm.get(0)).toEqual({ x: 0.5, y: 10, vx: 1, vy: -1 });
});

it('refuses arrays of two lengths', () => {
  expect(() => dot([1, 2], [1])).toThrow(RangeError);
});
