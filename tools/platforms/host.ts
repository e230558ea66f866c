// How programs are built for a platform, and run on this machine.
import { platformNamed } from '@ea/core';
import { cached, run, type RunResult } from '@ea/core/toolchain';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findZig } from '../../packages/core/src/toolchain/linker/zig';

export type Env = Readonly<Record<string, string | undefined>>;

export interface Host {
  readonly platform: string;
  /** A C compiler for it, which is at hand once the tests have begun. */
  readonly cc: string;
  /** Paths, lists of them and newlines are as on Linux, in what a program is given and what it prints. */
  readonly run: (
    program: string,
    args?: readonly string[],
    env?: Env,
    cwd?: string,
  ) => Promise<RunResult>;
}

/** No test takes these from whoever runs it. */
export const CLEAN: Env = { EA_LIBRARY_PATH: undefined, EA_CPU: undefined, EA_BACKEND: undefined };

/** A platform whose programs run as they are, or after the words of `starter`. */
export function hostOf(platform: string, cc: string, ...starter: string[]): Host {
  return {
    platform,
    cc,
    run(program, args = [], env = {}, cwd?) {
      const [first = program, ...rest] = [...starter, program, ...args];
      return run(first, rest, { cwd, env: { ...CLEAN, ...env } });
    },
  };
}

/** What the others are compared with. */
export const LINUX = hostOf('linux-x64', 'gcc');

/** Writes a program that is `zig cc` or `zig c++` for that platform. */
export async function writeZig(path: string, platform: string, driver = 'cc'): Promise<void> {
  const runtimes = await cached('zig-runtimes', () => Promise.resolve());
  const quoted = (text: string): string => `'${text.replaceAll("'", String.raw`'\''`)}'`;
  const flags = `-target ${platformNamed(platform).zigTarget} -g0 -fno-sanitize=undefined -Qunused-arguments`;
  const lines = [
    '#!/bin/sh',
    `export ZIG_GLOBAL_CACHE_DIR=${quoted(runtimes)} ZIG_LOCAL_CACHE_DIR=${quoted(join(path, '../zig'))}`,
    `exec ${quoted(await findZig())} ${driver} ${flags} "$@"`,
  ];
  writeFileSync(path, `${lines.join('\n')}\n`, { mode: 0o755 });
}
