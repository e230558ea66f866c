import { dirname, resolve } from 'node:path';
import type { Platform } from './platform';
import { run, runChecked, type RunOptions, type RunResult } from './run';

/** Runs a program that was built for the platform: under qemu, if that is not this machine's. */
export async function runOn(
  platform: Platform,
  program: string,
  args: readonly string[],
  options: RunOptions = {},
): Promise<RunResult> {
  if (!platform.crossTriple) return run(program, args, options);
  const { architecture, cc, hint } = platform;
  const libc = await runChecked('find libc', cc, ['-print-file-name=libc.so.6'], { hint });
  const root = process.env.QEMU_LD_PREFIX ?? dirname(dirname(resolve(libc.trim())));
  return run(`qemu-${architecture}`, ['-L', root, program, ...args], {
    ...options,
    hint: 'install it, as with `apt install qemu-user`',
  });
}
