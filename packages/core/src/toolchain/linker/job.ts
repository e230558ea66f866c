import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { GuardMode, Module } from '../../model/module';
import type { Twins } from '../../rewrite/twin';
import type { Platform } from '../system/platform';
import { runChecked, type RunOptions } from '../system/run';
import type { Build } from './builds';
import type { Feature } from './cpu-features';
import { clangFor, ZIG_OPTIONS } from './zig';

/** What one run of the Eä compiler gave. */
export interface Unit {
  /** What follows the module's name in that of its object. */
  readonly suffix: string;
  readonly ir: string;
  readonly exports: readonly string[];
  readonly recursion?: Twins['recursion'];
}

/** All that a library or an archive is made from. */
export interface LinkJob {
  /** Every path that a tool sees is relative to this, so the result does not depend on where it is. */
  readonly folder: string;
  readonly zig: string;
  readonly platform: Platform;
  readonly module: Module;
  /** The source's name, for errors. */
  readonly file: string;
  /** The version of the Eä compiler that its proofs are for. */
  readonly compiler: string;
  readonly guards?: GuardMode;
  readonly units: readonly Unit[];
  /** Lowest first. */
  readonly builds: readonly (Build & { readonly features: readonly Feature[] })[];
  readonly optLevel: number;
  /** For each run that makes a kernel's code. */
  readonly limit: Pick<RunOptions, 'timeLimit' | 'onTimeout'>;
}

/** `purpose` follows "could not". */
export async function runZig(
  { zig, folder }: LinkJob,
  purpose: string,
  args: readonly string[],
  limit: LinkJob['limit'] = {},
): Promise<void> {
  await runChecked(purpose, zig, args, { ...ZIG_OPTIONS, cwd: folder, ...limit });
}

/** Writes `source`, which is C or IR, and compiles it. Returns the object, which lies beside it. */
export async function runClang(
  job: LinkJob,
  source: string,
  text: string,
  flags: readonly string[],
  limit?: LinkJob['limit'],
): Promise<string> {
  const object = source.replace(/\w+$/, 'o');
  writeFileSync(join(job.folder, source), text);
  const args = [...clangFor(job.platform), ...flags, '-fPIC', '-c', source, '-o', object];
  await runZig(job, `make the code of ${job.file}`, args, limit);
  return object;
}
