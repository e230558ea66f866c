import { platformNamed } from '@ea/core';
import { run } from '@ea/core/toolchain';
import { join } from 'node:path';
import { beforeAll } from 'vitest';
import { succeeds } from '../../testing/results';
import { ARM } from '../arm/arm';
import { hostOf, writeZig, type Host } from '../host';

/** Programs for macOS, which zig builds and `run.c` runs. Call it where a hook may be declared. */
export function startMacos(root: string, platform: string): Host {
  const isArm = platformNamed(platform).architecture === 'aarch64';
  const [cc, loader] = [join(root, 'clang'), join(root, 'run')];
  beforeAll(async () => {
    // Apple's headers would call checking versions of `snprintf`, which glibc has with other lists.
    // And only libSystem has the functions that convert `f16` without F16C.
    await writeZig(cc, platform, `cc -D_FORTIFY_SOURCE=0 ${isArm ? '' : '-mf16c'}`);
    const flags = ['-O1', '-Wall', '-Werror', '-Wl,--no-as-needed', '-lm', '-o', loader];
    await succeeds(run(isArm ? ARM.cc : 'gcc', [join(import.meta.dirname, 'run.c'), ...flags]));
  });
  const emulator = isArm ? ['qemu-aarch64', '-L', '/usr/aarch64-linux-gnu'] : [];
  return hostOf(platform, cc, ...emulator, loader);
}
