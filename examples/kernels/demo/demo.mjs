// Calls each example kernel, and prints the call and what it gives.
import { BACKEND, fractal, image, particles, vectors } from '../dist/js/ea-index.mjs';

/** @type {(call: string, result: unknown) => void} */
const show = (call, result) => console.log(`> ${call}\n`, result);

show('BACKEND', BACKEND);
const x = Float32Array.of(1, -2, 3, -4);
show('vectors.scale(x, 10)', vectors.scale(x, 10));
show('vectors.filter(x)', vectors.filter(x));
show('vectors.dot(x, [1, 1, 1, 1])', vectors.dot(x, [1, 1, 1, 1]));
show('image.laplacian(spot, 3, 3)', image.laplacian([0, 0, 0, 0, 1, 0, 0, 0, 0], 3, 3));

const swarm = new particles.ParticleArray([{ x: 0, y: 10, vx: 1, vy: 0 }]);
particles.advance(swarm, 0.5);
show('particles.advance(swarm, 0.5); swarm.get(0)', swarm.get(0));
show(
  'fractal.escapeTimes([0, 0.5, 2], [0, 0.5, 2])',
  fractal.escapeTimes([0, 0.5, 2], [0, 0.5, 2]),
);

try {
  vectors.dot(x, x.subarray(1));
} catch (error) {
  show('vectors.dot(x, x.subarray(1))', String(error));
}
