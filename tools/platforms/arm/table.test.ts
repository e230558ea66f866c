// The tables and `verify`, on libraries for AArch64.
import { run } from '@ea/core/toolchain';
import { language as c } from '@ea/plugin-c';
import { language as cpp } from '@ea/plugin-cpp';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { scratchFolder } from '../../testing/files';
import { EA } from '../../testing/repository';
import { succeeds } from '../../testing/results';
import { cDriver } from '../../conformance/c/caller';
import { cppDriver } from '../../conformance/cpp/caller';
import { bindInto, buildFixtures } from '../../conformance/fixtures';
import { conform } from '../../conformance/suite';
import { ARM, ARM_CXX, onArm, TRIPLE } from './arm';

const root = scratchFolder();
const lib = join(root, 'lib');
let metadata;
beforeAll(async () => {
  metadata = await buildFixtures(lib, { targetTriple: TRIPLE, static: true });
  await bindInto(root, metadata, cpp, { link: 'static' });
  await bindInto(root, metadata, c);
});

// Linked statically, so that the table also shows all the modules' archives in one program.
const archives = () => metadata.map((path) => path.replace(/(\w+)\.ea\.json$/, 'lib$1.a'));
const execute = async (program) => (await succeeds(onArm(program))).trim();
conform(cppDriver(ARM_CXX, archives, execute), () => join(root, 'cpp'));
// And loaded at run time.
conform(
  cDriver(ARM.cc, () => [], execute),
  () => join(root, 'c'),
);

it('verifies under qemu, and finds the kernels that overrun their sizes', async () => {
  const verify = (name) => run(EA, ['verify', `${name}.ea.json`], { cwd: lib });
  expect(await succeeds(verify('spec'))).toContain('spec: 3 passed, 0 failed, 0 not checked');
  const { stdout, stderr } = await verify('proven');
  expect(stdout).toMatch(/proven: \d+ passed, 3 failed, 0 not checked/);
  expect(stderr).toContain('`ones` writes past `values` when k = 1');
});
