import { platformFor, runOn, type RunResult } from '@ea/core/toolchain';

export const TRIPLE = 'aarch64-unknown-linux-gnu';
export const ARM = platformFor(TRIPLE);
export const ARM_CXX = `${ARM.prefix}g++`;

/** Runs an AArch64 program, under qemu's model of that CPU where one is named. */
export function onArm(
  program: string,
  args: readonly string[] = [],
  cpu?: string,
): Promise<RunResult> {
  return runOn(ARM, program, args, { env: { EA_LIBRARY_PATH: undefined, QEMU_CPU: cpu } });
}
