import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { testExecutor, type ConsumerTask, type LanguageTask } from '@ea/core/nx';
import { programFailure, run } from '@ea/core/toolchain';
import { CARGO_HINT } from '../../versions';
import { writeHarness } from './harness';

export interface TestOptions {
  readonly release?: boolean;
  readonly args?: readonly string[];
}

function kernels(options: TestOptions, task: LanguageTask): Promise<void> {
  const own = task.tests && join(task.tests, 'Cargo.toml');
  const manifest = own && existsSync(own) ? own : writeHarness(task);
  return cargoTest(manifest, task.projectRoot, options, task);
}

function consumer(options: TestOptions, task: ConsumerTask): Promise<void> {
  return cargoTest(join(task.folder, 'Cargo.toml'), task.folder, options, task);
}

async function cargoTest(
  manifest: string,
  cwd: string,
  { release, args = [] }: TestOptions,
  task: LanguageTask | ConsumerTask,
): Promise<void> {
  const flags = ['--manifest-path', manifest, ...(release ? ['--release'] : [])];
  const result = await run('cargo', ['test', ...flags, ...args], {
    cwd,
    env: {
      ...task.env,
      CARGO_TARGET_DIR: process.env.CARGO_TARGET_DIR ?? join(task.buildFolder, 'target'),
    },
    hint: CARGO_HINT,
    inherit: true,
  });
  if (!result.ok) throw programFailure('cargo test', result);
}

export default testExecutor('rust', { kernels, consumer });
