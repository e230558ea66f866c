import { runChecked } from '@ea/core/toolchain';
import { join } from 'node:path';

export const ROOT = join(__dirname, '../..');

/** For a suite that times the packages as users run them, rather than their sources. */
export async function buildPackages(): Promise<void> {
  const options = { cwd: ROOT, env: { NX_DAEMON: 'false' } };
  await runChecked('build the packages', 'npm', ['run', 'build'], options);
}
