// The example page, as Vite builds it and as Vite serves it, with no settings and no special headers.
import { bindFiles, buildKernel, embeddedFrom } from '@ea/core/toolchain';
import { packageLanguage } from '@ea/plugin-js';
import { cpSync, existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Browser } from 'playwright-core';
import { build, createServer, preview } from 'vite';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { linkPackage } from '../../../packages/plugin-js/src/links';
import { fill, scratchFolder } from '../../testing/files';
import { ROOT } from '../../testing/repository';

const root = scratchFolder();
const web = join(root, 'web');
const local = { host: '127.0.0.1', port: 0 };
const warnings: string[] = [];
let browser: Browser;

beforeAll(async () => {
  const metadata = [];
  for (const name of ['fractal', 'vectors']) {
    const source = join(ROOT, `examples/kernels/${name}.ea`);
    metadata.push((await buildKernel(source, join(root, 'wasm'), { platform: 'wasm' })).metadata);
  }
  const embedded = embeddedFrom((platform) => join(root, platform));
  await bindFiles(metadata, packageLanguage('kernels'), join(root, 'js'), { embedded });
  const filter = (path) => !/\/(node_modules|dist)$/.test(path);
  cpSync(join(ROOT, 'examples/web'), web, { recursive: true, filter });
  linkPackage(web, 'kernels', join(root, 'js'));

  const places = (process.env.PATH ?? '').split(delimiter).map((each) => join(each, 'chromium'));
  browser = await chromium.launch({ executablePath: places.find((each) => existsSync(each)) });
});
afterAll(() => browser?.close());

async function open(server) {
  onTestFinished(() => server.close());
  const page = await browser.newPage();
  page.on('pageerror', (error) => warnings.push(error.message));
  page.on('console', (line) => line.type() === 'error' && warnings.push(line.text()));
  await page.goto(server.resolvedUrls.local[0], { timeout: 120_000 });
  return page;
}

async function checkDrawing(page) {
  await page.waitForSelector('#worker:not(:empty)', { timeout: 120_000 });
  expect(await page.locator('td').allTextContents()).toEqual([
    expect.stringMatching(/^[\d.]+ ms as wasm$/),
    expect.stringMatching(/^[\d.]+ ms as wasm$/),
    expect.stringMatching(/^[\d.]+ ms as a loop$/),
  ]);
  const pixels = await page.evaluate(() => {
    const context = document.querySelector('canvas').getContext('2d');
    return [0, 600].map((x) => [...context.getImageData(x, x / 2, 1, 1).data]);
  });
  // A corner escapes after one step, and the origin never does.
  expect(pixels).toEqual([
    [18, 27, 54, 255],
    [0, 0, 0, 255],
  ]);
  expect(warnings).toEqual([]);
}

it('draws on the page and in a worker, once it is built', async () => {
  const onwarn = ({ message }) => warnings.push(message);
  await build({ root: web, logLevel: 'error', build: { rolldownOptions: { onwarn } } });
  await checkDrawing(await open(await preview({ root: web, logLevel: 'error', preview: local })));
});

it('does so under the dev server, and keeps the arrays of `alloc` as memory grows', async () => {
  fill(web, { 'src/all.ts': "export * from 'kernels';\n" });
  const server = await createServer({ root: web, logLevel: 'error', server: local });
  const page = await open(await server.listen());
  await checkDrawing(page);
  const outcome = await page.evaluate(`import('/src/all.ts').then(({ alloc, fractal, vectors }) => {
    const small = alloc(Float32Array, 9).fill(2);
    const large = alloc(Float32Array, 1 << 24).fill(0.5, 0, 8);
    const steps = fractal.escapeTimes(small, small);
    return [crossOriginIsolated, vectors.dot(large, large), vectors.dot(small, small), steps[8]];
  })`);
  expect(outcome).toEqual([false, 2, 36, 1]);
});
