// It runs after every edit, so its work is loaded from the bytecode that an earlier run has kept.
import { createRequire } from 'node:module';
import { useCodeCache } from '../../../toolchain/system/code-cache';
import { deferred, isTaskProcess } from '../../deferred';
import type * as Work from './work';

if (isTaskProcess() && __filename.endsWith('.js')) useCodeCache(createRequire(__filename));

const work = deferred(__filename, './work', () => import('./work'));

const single: typeof Work.single = async (...args) => (await work()).single(...args);
export default single;

export async function batch(...args: Parameters<typeof Work.batch>): Promise<unknown> {
  return (await work()).batch(...args);
}
