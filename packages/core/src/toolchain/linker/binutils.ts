import type { Platform } from '../system/platform';
import { runChecked } from '../system/run';

/** Runs the platform's `objcopy` or `ar`. `purpose` follows "could not". */
export async function binutil(
  { prefix, hint }: Platform,
  cwd: string,
  purpose: string,
  tool: 'objcopy' | 'ar',
  ...args: string[]
): Promise<void> {
  await runChecked(purpose, `${prefix}${tool}`, args, {
    cwd,
    timeLimit: 300,
    hint: prefix ? hint : 'install it, as with `apt install binutils`',
  });
}
