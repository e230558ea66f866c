import { join } from 'node:path';
import type { Platform } from '../system/platform';

/** The folder of core's fixed C. */
export const SUPPORT = join(__dirname, '../../../support');

/** They name no CPU: our C must run on any, as it checks the CPU. */
export function supportFlags({ architecture }: Platform): string[] {
  const own = architecture === 'x86_64' ? '-fcf-protection' : '-mno-outline-atomics';
  return ['-ffreestanding', '-fasynchronous-unwind-tables', own, '-I', SUPPORT];
}
