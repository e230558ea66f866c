import { withKernel } from './mandelbrot.js';

onmessage = ({ data: [width, height] }: MessageEvent<[number, number]>) => {
  postMessage(withKernel(width, height));
};
