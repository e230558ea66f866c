import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { LinkJob } from '../../link/job';
import { runChecked, type RunOptions } from '../system/run';
import { clangFor, ZIG_OPTIONS } from './zig';

/** A job, and where it is done. */
export interface Linking extends LinkJob {
  /** Every path that a tool sees is relative to this, so the result does not depend on where it is. */
  readonly folder: string;
  readonly zig: string;
  /** For each run that makes a kernel's code. */
  readonly limit: Pick<RunOptions, 'timeLimit' | 'onTimeout'>;
}

/** `purpose` follows "could not". */
export async function runZig(
  { zig, folder }: Linking,
  purpose: string,
  args: readonly string[],
  limit: Linking['limit'] = {},
): Promise<void> {
  await runChecked(purpose, zig, args, { ...ZIG_OPTIONS, cwd: folder, ...limit });
}

/** Writes `source`, which is C or IR, and compiles it. Returns the object, which lies beside it. */
export async function runClang(
  job: Linking,
  source: string,
  text: string,
  flags: readonly string[],
  limit?: Linking['limit'],
): Promise<string> {
  const object = source.replace(/\w+$/, 'o');
  writeFileSync(join(job.folder, source), text);
  const args = [...clangFor(job.platform), ...flags, '-fPIC', '-c', source, '-o', object];
  await runZig(job, `make the code of ${job.file}`, args, limit);
  return object;
}
