import type { Module } from '../../model/module';
import type { Platform } from '../system/platform';
import { runChecked } from '../system/run';

export interface CJob {
  /** Every path that a tool sees is relative to this, so the result does not depend on where it is. */
  readonly folder: string;
  readonly platform: Platform;
  readonly module: Module;
}

/** Our C must run on any CPU, as it checks the CPU, and the C compiler must not add calls to libc. */
export function supportFlags({ architecture }: Platform): string[] {
  const baseline = architecture === 'x86_64' ? '-march=x86-64' : '-march=armv8-a';
  return [baseline, '-ffreestanding', '-fno-stack-protector'];
}

export async function runCc(
  { folder, platform, module }: CJob,
  args: readonly string[],
): Promise<void> {
  await runChecked(`link ${module.library}`, platform.cc, ['-fPIC', ...args], {
    cwd: folder,
    timeLimit: 300,
    hint: platform.hint,
    failureHint: platform.crossTriple && platform.hint,
  });
}
