import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, it } from 'vitest';
import { runChecked } from '../toolchain/system/run';
import { workIn } from '../toolchain/testing';
import { packageWork } from './package';

const work = packageWork('go', async (_options, { binaries, about }) => [
  { path: 'facts', content: JSON.stringify([about, binaries[0].needed, binaries[0].versions]) },
]);

it("refuses another compiler's library unless asked, and a broken one always", async () => {
  const projectRoot = workIn({ 'k.c': 'int puts(const char *); void f(void) { puts("k"); }' });
  await runChecked('link', 'cc', ['-shared', '-fPIC', 'k.c', '-o', 'libk.so']);
  const task = { projectRoot, libraries: resolve('.'), modules: [{ name: 'k' }], log: () => {} };

  await expect(work({}, task)).rejects.toThrow(/does not say which CPU[^]*`cpu` option/);
  await work({ allowNative: true }, task);
  expect(JSON.parse(readFileSync('dist/go-package/facts', 'utf8'))).toEqual([
    { version: '0.1.0' },
    ['libc.so.6'],
    [expect.stringMatching(/^GLIBC_2\./)],
  ]);

  for (const content of [readFileSync('libk.so').subarray(0, 500), 'text']) {
    writeFileSync('libk.so', content);
    await expect(work({ allowNative: true }, task)).rejects.toThrow('not a whole library');
  }
});
