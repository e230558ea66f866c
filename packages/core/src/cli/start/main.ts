import { useCodeCache } from '../../toolchain/system/code-cache';

/** The `ea` command, in a process of its own. */
export async function start(require: NodeJS.Require): Promise<void> {
  useCodeCache(require);
  const { main } = await import('../main');
  process.exitCode = await main(process.argv.slice(2));
}
