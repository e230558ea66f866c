import { run } from '@ea/core/toolchain';
import { expect, it } from 'vitest';
import { buildSource } from '../conformance/fixtures';
import { answering } from '../conformance/loading';
import { fill, scratchFolder } from '../testing/files';
import { succeeds } from '../testing/results';

const cwd = scratchFolder();

const REPORT = `#include <stdio.h>
const char *__ea_cpu(void), *__ea_cpu_error(void);
int main(void) { fputs(__ea_cpu() ? __ea_cpu() : __ea_cpu_error(), stdout); }`;

it('chooses a level by the features of other CPUs, under qemu', async () => {
  await buildSource(cwd, 'k', answering(1), { cpu: 'x86-64-v2,x86-64-v3' });
  fill(cwd, { 'main.c': REPORT });
  await succeeds(run('cc', ['main.c', '-o', 'main', 'libk.so', '-Wl,-rpath,$ORIGIN'], { cwd }));
  const on = async (cpu) => (await run('qemu-x86_64', ['-cpu', cpu, './main'], { cwd })).stdout;
  expect(await on('Haswell')).toBe('x86-64-v3');
  // It has AVX, but not AVX2; and the next has both, but a system that does not save them.
  expect(await on('IvyBridge')).toBe('x86-64-v2');
  expect(await on('Haswell,-xsave')).toBe('x86-64-v2');
  expect(await on('Nehalem')).toBe('x86-64-v2');
  expect(await on('core2duo')).toContain('this CPU lacks sse4.1 sse4.2 popcnt');
});
