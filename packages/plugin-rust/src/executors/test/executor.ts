import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { executor, languageWork, type LanguageTask } from '@ea/core/nx';
import { programFailure, run } from '@ea/core/toolchain';
import { writeHarness } from './harness';

export interface TestOptions {
  readonly release?: boolean;
  readonly args?: readonly string[];
}

async function test({ release, args = [] }: TestOptions, task: LanguageTask): Promise<void> {
  const own = task.tests && join(task.tests, 'Cargo.toml');
  const manifest = own && existsSync(own) ? own : writeHarness(task);
  const flags = ['--manifest-path', manifest, ...(release ? ['--release'] : [])];
  const result = await run('cargo', ['test', ...flags, ...args], {
    cwd: task.projectRoot,
    env: {
      ...task.env,
      CARGO_TARGET_DIR: process.env.CARGO_TARGET_DIR ?? join(task.buildFolder, 'target'),
    },
    hint: 'install Rust: https://rustup.rs',
    inherit: true,
  });
  if (!result.ok) throw programFailure('cargo test', result);
}

export default executor(languageWork('rust', test));
