import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { fill, scratchFolder } from '../../testing/files';
import { COMPILERS as CXX_COMPILERS, output } from '../cpp/cpp';
import { buildFixtures } from '../fixtures';
import { conform } from '../suite';
import { compile, COMPILERS } from './c';
import { C } from './caller';

const root = scratchFolder();
let bindings: string;
beforeAll(async () => {
  bindings = await C.bind(root, await buildFixtures(join(root, 'lib')));
});

for (const driver of C.drivers) conform(driver, () => bindings);

it.each([...COMPILERS, ...CXX_COMPILERS])('has the promised interface, with %s', async (cc) => {
  const all = readdirSync(bindings).map((header) => `#include "${header}"\n`);
  fill(root, { 'all.h': all.join('') });
  const [source, program] = [join(import.meta.dirname, 'interface.c'), join(root, 'interface')];
  // Some warnings need the optimiser.
  await compile(['-O2', '-pthread', '-I', bindings, '-I', root, source, '-o', program], cc);
  expect(await output(program)).toBe('done');
});
