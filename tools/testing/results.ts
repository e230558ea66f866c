import type { RunResult } from '@ea/core/toolchain';
import { expect } from 'vitest';

/** What a program printed. If it failed, so does the test, showing all of its output. */
export async function succeeds(running: Promise<RunResult>): Promise<string> {
  const { ok, stdout, stderr } = await running;
  expect(ok, stdout + stderr).toBe(true);
  return stdout;
}
