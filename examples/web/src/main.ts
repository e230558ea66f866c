import { LIMIT, withJavaScript, withKernel, type Drawing } from './mandelbrot.js';

const canvas = document.querySelector('canvas');
if (!canvas) throw new Error('the page has no canvas');
const { width, height } = canvas;

const drawing = withKernel(width, height);
const image = new ImageData(width, height);
drawing.steps.forEach((steps, pixel) => {
  const light = steps === LIMIT ? 0 : 255 * Math.sqrt(steps / LIMIT);
  image.data.set([light, 1.5 * light, 3 * light, 255], 4 * pixel);
});
canvas.getContext('2d')?.putImageData(image, 0, 0);

function show(id: string, { steps, milliseconds, engine }: Drawing): void {
  const isSame = steps.every((each, pixel) => each === drawing.steps[pixel]);
  const text = `${milliseconds.toFixed(1)} ms as ${engine}${isSame ? '' : ', with another picture'}`;
  document.getElementById(id)?.replaceChildren(text);
}

show('page', drawing);
show('plain', withJavaScript(width, height));

const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
worker.onmessage = ({ data }: MessageEvent<Drawing>) => show('worker', data);
worker.postMessage([width, height]);
